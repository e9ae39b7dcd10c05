package dev.modata.sql.internal.tree;

import java.util.ArrayList;
import java.util.List;

/** A column of a bound relation. Compared by identity. */
public final class Var {
  private final SqlType type;
  private final boolean varies;

  /** Creates a column; it varies if its value in a given row may depend on an unknown. */
  public Var(SqlType type, boolean varies) {
    this.type = type;
    this.varies = varies;
  }

  public static List<Var> copies(List<Var> columns) {
    List<Var> copies = new ArrayList<>();
    for (Var column : columns) {
      copies.add(new Var(column.type, column.varies));
    }
    return copies;
  }

  /** Returns new columns that hold the expressions. */
  public static List<Var> holding(List<Scalar> cells) {
    List<Var> columns = new ArrayList<>();
    for (Scalar cell : cells) {
      columns.add(new Var(cell.type(), cell.varies()));
    }
    return columns;
  }

  public SqlType type() {
    return type;
  }

  public boolean varies() {
    return varies;
  }
}
