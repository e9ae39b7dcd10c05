package dev.modata.logic.internal;

/** A problem is too large to write out. The message is meant for users. */
public final class LimitExceededException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** An expanded term takes about this much heap on its way to the search. */
  private static final long BYTES_PER_TERM = 400;

  private static final long MOST_TERMS = Runtime.getRuntime().maxMemory() / BYTES_PER_TERM;

  public LimitExceededException(String message) {
    super(message);
  }

  public static boolean fits(double terms) {
    return terms <= MOST_TERMS;
  }

  /** Refuses an expansion of this many terms if the heap cannot hold it. */
  public static void checkExpansion(long terms) {
    if (terms > MOST_TERMS) {
      throw new LimitExceededException(
          "the problem expands to more than "
              + MOST_TERMS
              + " terms, the most that fits the Java heap; filter its tables or give Java more"
              + " memory");
    }
  }
}
