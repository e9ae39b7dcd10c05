package dev.modata.logic;

/** The typing rules that the trees' constructors enforce. */
final class Types {
  private Types() {}

  static void requireNumber(Term term) {
    requireSame(Type.NUMBER, term.type());
  }

  static void requireSame(Type expected, Type found) {
    if (!expected.equals(found)) {
      throw new IllegalArgumentException("expected " + expected + " but found " + found);
    }
  }

  static Type.PairOf pairType(Term term) {
    if (term.type() instanceof Type.PairOf pair) {
      return pair;
    }
    throw new IllegalArgumentException("expected a pair but found a number");
  }
}
