package dev.modata.sql.generate.internal.terms;

/** An expression has no faithful restatement. The message says which part. */
public final class Untranslatable extends RuntimeException {
  private static final long serialVersionUID = 1;

  Untranslatable(String reason) {
    super(reason);
  }

  static Untranslatable use(String what) {
    return new Untranslatable("it uses " + what);
  }
}
