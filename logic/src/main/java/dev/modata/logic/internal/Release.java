package dev.modata.logic.internal;

/** What every front end says of this release. */
public final class Release {
  public static final String VERSION = "0.1.0";

  private Release() {}
}
