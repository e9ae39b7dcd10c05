package dev.modata.solver.internal.ground.row;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.DerivedColumns.Narrow;
import dev.modata.solver.internal.ground.state.KeyedTable;
import dev.modata.solver.internal.ground.state.Lookups;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Equalities between a source's columns and unknown keys, which read none of the scan's rows. */
final class KeyMatch {
  /** One such equality. */
  record Equality(Expr conjunct, Expr column, Expr key) {}

  private record Selection(Frame frame, List<Rational> scalesAndOffsets) {}

  private final Source source;
  private final List<Equality> equalities;
  private final Workspace workspace;
  private final Terms terms;
  private final Map<Selection, Optional<KeyedTable>> tables = new HashMap<>();

  KeyMatch(Source source, List<Equality> equalities, Workspace workspace, Terms terms) {
    this.source = source;
    this.equalities = equalities;
    this.workspace = workspace;
    this.terms = terms;
  }

  static List<Equality> find(Scan scan, Source source) {
    List<Equality> found = new ArrayList<>();
    for (Expr conjunct : scan.conjuncts) {
      for (int side = 0; side < 2 && conjunct.op() == Op.EQUAL; side++) {
        Expr key = conjunct.arg(1 - side);
        if (Scan.isColumnOf(conjunct.arg(side), source.base())
            && !key.isKnown()
            && !Rewriter.reads(key, scan.each.rows())) {
          found.add(new Equality(conjunct, conjunct.arg(side), key));
        }
      }
    }
    return found;
  }

  /** Tells whether the equalities let at most one row of the source by. */
  static boolean isUnique(List<Equality> equalities, Source source, Workspace workspace) {
    List<Column.Scaled> columns = new ArrayList<>();
    for (Equality equality : equalities) {
      Narrow column = workspace.columns.of(equality.column, source.base());
      if (column == null) {
        return false;
      }
      columns.add(new Column.Scaled(column.values(), column.denominator()));
    }
    return source.isUniqueOn(columns);
  }

  /** Looks the keys up among the rows selected now, or gives null if that cannot be done well. */
  Lookups.@Nullable Use open() {
    List<LinearForm> key = new ArrayList<>();
    List<Rational> scalesAndOffsets = new ArrayList<>();
    for (Equality equality : equalities) {
      LinearForm form = terms.number(equality.key, Polarity.BOTH);
      if (!form.hasOnlyIntegers(workspace.model)) {
        return null;
      }
      key.add(form.primitive());
      scalesAndOffsets.add(form.isConstant() ? Rational.ONE : form.scale());
      scalesAndOffsets.add(form.offset());
    }
    Frame frame = source.selectShared();
    if (!frame.equals(source.base()) && !workspace.lookups.hasRoom(key, source.base().size())) {
      return null;
    }
    return tables
        .computeIfAbsent(new Selection(frame, scalesAndOffsets), this::table)
        .map(table -> workspace.lookups.use(key, table))
        .orElse(null);
  }

  /** Restates the columns in the units of the keys' primitive forms, which are whole. */
  private Optional<KeyedTable> table(Selection selection) {
    List<Expr> columns = new ArrayList<>();
    List<Expr> whole = new ArrayList<>();
    for (int j = 0; j < equalities.size(); j++) {
      Expr scale = Exprs.constant(selection.scalesAndOffsets.get(2 * j));
      Expr offset = Exprs.constant(selection.scalesAndOffsets.get(2 * j + 1));
      Expr column = Exprs.divide(Exprs.subtract(equalities.get(j).column, offset), scale);
      Narrow values = workspace.columns.of(column, selection.frame);
      if (values == null || values.denominator() != 1) {
        whole.add(Exprs.equal(column, Exprs.floor(column)));
        column = Exprs.floor(column);
      }
      columns.add(column);
    }
    Frame frame = workspace.calculator.filter(selection.frame, whole);
    long[][] keys = new long[columns.size()][];
    for (int j = 0; j < keys.length; j++) {
      Narrow values = workspace.columns.of(columns.get(j), frame);
      if (values == null) {
        return Optional.empty();
      }
      keys[j] = values.values();
    }
    return Optional.of(new KeyedTable(frame, keys));
  }
}
