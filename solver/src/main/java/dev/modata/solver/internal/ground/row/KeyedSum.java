package dev.modata.solver.internal.ground.row;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Affine;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.Circuit;
import dev.modata.solver.internal.ground.state.DerivedColumns.Limb;
import dev.modata.solver.internal.ground.state.DerivedColumns.Narrow;
import dev.modata.solver.internal.ground.state.KeyedTable;
import dev.modata.solver.internal.ground.state.Lookups;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.ground.sum.PlainSum;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sum over the rows that have an unknown key and meet no other unknown. It is added up for each
 * key beforehand and then looked up, so the key need not be unique.
 */
public final class KeyedSum implements ScanPlan {
  private final KeyMatch match;
  private final @Nullable List<Affine.Part> parts;
  private final Workspace workspace;
  private final Terms terms;

  private KeyedSum(
      KeyMatch match, @Nullable List<Affine.Part> parts, Workspace workspace, Terms terms) {
    this.match = match;
    this.parts = parts;
    this.workspace = workspace;
    this.terms = terms;
  }

  public static @Nullable KeyedSum plan(Scan scan, Workspace workspace, Terms terms) {
    if (workspace.nonlinear.wantsRowsOf(scan.each)) {
      return null;
    }
    if (scan.sources.get().size() != 1 || scan.isSymbolic(scan.each.rows())) {
      return null;
    }
    Source source = scan.sources.get().get(0);
    List<KeyMatch.Equality> key = KeyMatch.find(scan, source);
    if (key.isEmpty() || key.size() != scan.leftOver(source).size()) {
      return null;
    }
    List<Affine.Part> parts = scan.hasValue() ? PlainSum.separate(scan.value(), source) : null;
    boolean hasProduct = parts != null && parts.stream().anyMatch(part -> !part.factor().isTrue());
    if (key.size() > 1 && !hasProduct && KeyedRow.uniqueKey(key, source, workspace).size() == 1) {
      return null;
    }
    return new KeyedSum(new KeyMatch(source, key, workspace, terms), parts, workspace, terms);
  }

  @Override
  public @Nullable Integer exists(Polarity polarity, Circuit circuit) {
    Lookups.Use use = match.open();
    return use == null ? null : use.hit;
  }

  @Override
  public @Nullable LinearForm sum(Polarity polarity) {
    Lookups.Use use = parts == null ? null : match.open();
    if (parts == null || use == null) {
      return null;
    }
    workspace.circuit.use(use.hit, Polarity.BOTH);
    LinearForm.Builder total = new LinearForm.Builder();
    for (Affine.Part part : use.hit == Literals.FALSE ? List.<Affine.Part>of() : parts) {
      List<Limb> limbs = workspace.columns.limbs(part.column(), use.table.frame);
      if (limbs.isEmpty()) {
        return null;
      }
      Rational scale = workspace.calculator.value(part.scale());
      for (Limb limb : limbs) {
        Narrow column = use.table.total(limb.column());
        if (column == null) {
          return null;
        }
        total.add(product(use, column, part.factor()).times(scale.multiply(limb.weight())));
      }
    }
    return total.build();
  }

  /** Multiplies by an unknown digit by digit, since a 0/1 factor is a choice and so linear. */
  private LinearForm product(Lookups.Use use, Narrow column, Expr factor) {
    LinearForm times = terms.number(factor, Polarity.BOTH);
    if (times.isConstant()) {
      boolean flat = column.span().low() == column.span().high();
      LinearForm value =
          flat
              ? LinearForm.literal(use.hit)
                  .times(Rational.of(column.span().low(), column.denominator()))
              : column.form(use.variable(column));
      return value.times(times.offset());
    }
    LinearForm.Builder sum = new LinearForm.Builder();
    for (KeyedTable.Digit digit : use.table.digits(column)) {
      int set = Literals.positive(use.variable(digit.column()));
      LinearForm taken = workspace.definitions.choice(set, times, LinearForm.ZERO, Polarity.BOTH);
      sum.add(taken.times(Rational.of(digit.weight(), column.denominator())));
    }
    return sum.build();
  }
}
