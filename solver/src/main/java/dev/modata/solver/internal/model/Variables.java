package dev.modata.solver.internal.model;

import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;

/** Visits and renames arrays of variables. */
public final class Variables {
  private Variables() {}

  public static void visit(int[] variables, IntConsumer visitor) {
    for (int variable : variables) {
      visitor.accept(variable);
    }
  }

  public static int[] rename(int[] variables, IntUnaryOperator to) {
    int[] renamed = new int[variables.length];
    for (int i = 0; i < renamed.length; i++) {
      renamed[i] = to.applyAsInt(variables[i]);
    }
    return renamed;
  }
}
