package dev.modata.sql.internal.pushdown;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.pricing.Candidates;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.FractionText;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.translate.Flattener;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The candidates of one PICK, with the numbers that the goals add up over them. */
final class PickCandidates implements Candidates {
  private final Database database;
  private final Rel.Frozen rows;
  private final int most;
  private final @Nullable OpenPick open;
  private final List<Scalar> terms = new ArrayList<>();
  private final List<Rational[]> values = new ArrayList<>();

  /** Creates a pool over a snapshot, which is the whole table unless it is an open pick's core. */
  PickCandidates(Database database, Rel.Frozen rows, int most, @Nullable OpenPick open) {
    this.database = database;
    this.rows = open == null ? rows : open.rows();
    this.most = most;
    this.open = open;
  }

  boolean reads(Rel.Frozen other) {
    return other.snapshot().equals(rows.snapshot()) && other.size() == rows.size();
  }

  /**
   * Returns the index of a term that is never NULL, or -1 if the site declines it.
   *
   * @param reading the snapshot under the columns that the term reads
   */
  int indexOf(Scalar term, Rel.Frozen reading) {
    Scalar own =
        Rewrite.substitution(Flattener.bindings(reading.columns(), rows.refs())).apply(term);
    for (int index = 0; index < terms.size(); index++) {
      if (terms.get(index).matches(own)) {
        return index;
      }
    }
    if (open != null && !open.takes(own)) {
      return -1;
    }
    terms.add(own);
    return terms.size() - 1;
  }

  @Override
  public double count() {
    return open == null ? rows.size() : open.count();
  }

  @Override
  public int most() {
    return most;
  }

  @Override
  public int termCount() {
    return terms.size();
  }

  @Override
  public int coreSize() {
    return rows.size();
  }

  @Override
  public boolean isComplete() {
    return open == null || open.isComplete();
  }

  @Override
  public Rational term(int row, int term) {
    if (row >= values.size()) {
      for (List<@Nullable Object> texts : Precision.attempt(this::newRows)) {
        values.add(
            texts.stream()
                .map(text -> FractionText.parse(String.valueOf(text)))
                .toArray(Rational[]::new));
      }
    }
    return values.get(row)[term];
  }

  private List<List<@Nullable Object>> newRows(Precision precision) {
    Printer printer = new Printer(precision);
    Scalar isNew = Scalars.test(Op.AT_MOST, Scalars.integer(values.size()), rows.position());
    String clauses = printer.clauses(List.of(rows), List.of(isNew));
    StringJoiner select = new StringJoiner(", ", "SELECT ", clauses);
    terms.forEach(term -> select.add(Sql.cast(printer.exact(term), "VARCHAR")));
    return database.rows(select + " ORDER BY " + printer.plain(rows.position()) + " ASC");
  }

  @Override
  public double fetchBest(double[] weights, int limit, double ceiling) {
    return Objects.requireNonNull(open).fetchBest(terms, weights, limit, ceiling);
  }

  @Override
  public void fetchAll() {
    Objects.requireNonNull(open).fetchAll();
  }
}
