package dev.modata.sql.internal.source;

/** Reaches one kind of server. Those of optional modules are found by {@code ServiceLoader}. */
public interface Connector {
  /** Returns how this kind's addresses start. */
  String scheme();

  /**
   * Connects.
   *
   * @throws SourceException if the address is malformed, or the server does not let us in
   */
  Server connect(String address);
}
