package dev.modata.solver.internal.ground;

import static dev.modata.solver.internal.model.Literals.FALSE;
import static dev.modata.solver.internal.model.Literals.TRUE;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.Expr;
import dev.modata.logic.internal.Exprs;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.model.LinearForm;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Grounds comprehensions. Each step disposes of one source, by the first method that fits it, and
 * leaves a smaller comprehension. The last resort, which always fits, is a loop over its rows.
 */
final class Scans {
  /** A tuple that is yielded where the guard holds. The guard may be used both ways. */
  record Tuple(int guard, List<LinearForm> values) {}

  /** A way to find a sum without a loop. It gives null if the data does not allow it. */
  interface Total {
    @Nullable LinearForm ground(Polarity polarity);
  }

  /** The methods that might fit one comprehension, each planned when first tried. */
  private final class Methods {
    final Scan scan;
    final Lazy<Optional<Expr>> simpler;
    final Lazy<Optional<Expr>> cases;
    final Lazy<Optional<Expr>> simplerSum;
    final Lazy<Optional<KeyedSum>> keyedSum;
    final Lazy<List<Total>> sums;
    final Lazy<List<Total>> counts;
    final Lazy<List<StandIn>> lookups;
    final Lazy<List<StandIn>> witnesses;
    final Lazy<Source> looped;
    final Lazy<Scan> afterLoop;

    Methods(Scan scan) {
      this.scan = scan;
      simpler = optional(() -> ExistsRules.simplify(scan));
      cases = optional(() -> ExistsRules.cases(scan));
      simplerSum = optional(() -> simplerSum(scan));
      keyedSum = optional(() -> KeyedSum.plan(scan, workspace, terms));
      sums = new Lazy<>(() -> totals(scan, scan.each.arg(1)));
      counts = new Lazy<>(() -> totals(scan, null));
      lookups = new Lazy<>(() -> KeyedRow.plan(scan, workspace, terms));
      witnesses = new Lazy<>(() -> WitnessRow.plan(scan, workspace, terms));
      Lazy<Source> source = new Lazy<>(() -> sourceToLoopOver(scan));
      looped = source;
      afterLoop = new Lazy<>(() -> plan(scan.without(source.get(), scan.leftOver(source.get()))));
    }
  }

  private final Workspace workspace;
  private final Terms terms;
  private final Circuit circuit;
  private final Map<Expr, Methods> planned = new HashMap<>();
  private final Map<Expr, Double> weights = new HashMap<>();

  Scans(Workspace workspace, Terms terms) {
    this.workspace = workspace;
    this.terms = terms;
    this.circuit = workspace.circuit;
  }

  private static <T> Lazy<Optional<T>> optional(Supplier<@Nullable T> supplier) {
    return new Lazy<>(() -> Optional.ofNullable(supplier.get()));
  }

  private Methods methods(Expr each) {
    return planned.computeIfAbsent(each, key -> new Methods(new Scan(key, workspace.calculator)));
  }

  Scan plan(Expr each) {
    return methods(each).scan;
  }

  private static @Nullable Expr simplerSum(Scan scan) {
    if (scan.outer.isEmpty()) {
      List<Expr> inverted = SemiJoins.invert(scan);
      return inverted == null ? null : Exprs.sum(inverted);
    }
    Expr inner = Exprs.sum(scan.each.rows(), Exprs.and(scan.conjuncts), scan.each.arg(1));
    return Exprs.ifThenElse(Exprs.and(scan.outer), inner, Exprs.ZERO);
  }

  /** With no value, the totals are whole numbers that are positive exactly if a row exists. */
  private List<Total> totals(Scan scan, @Nullable Expr value) {
    List<Total> totals = new ArrayList<>();
    if (scan.sources.get().size() == 1) {
      Optional.ofNullable(PoolSum.plan(scan, value, workspace)).ifPresent(totals::add);
      Expr weight = value == null ? Exprs.ONE : value;
      Optional.ofNullable(PlainSum.plan(scan, weight, workspace, terms)).ifPresent(totals::add);
      Optional.ofNullable(BoxSum.plan(scan, weight, workspace, terms)).ifPresent(totals::add);
      if (value != null && totals.isEmpty()) {
        Optional.ofNullable(ConvexSum.plan(scan, value, workspace, terms)).ifPresent(totals::add);
      }
    }
    return totals;
  }

  /** Prefers rows that no other method could take, to keep data that meets an unknown whole. */
  private static Source sourceToLoopOver(Scan scan) {
    List<Source> sources = scan.sources.get();
    for (Source source : sources) {
      boolean anySymbolic = scan.isSymbolic(scan.each.rows());
      if (!anySymbolic || scan.isSymbolic(source.rows()) || !scan.meetsUnknown(source.rows())) {
        return source;
      }
    }
    return sources.get(0);
  }

  private void loop(Methods methods, BooleanSupplier body) {
    Frame frame = methods.looped.get().select();
    long[] saved = workspace.bindings.save(frame.rows());
    for (int i = 0; i < frame.size(); i++) {
      frame.bind(workspace.bindings, i);
      if (!body.getAsBoolean()) {
        break;
      }
    }
    workspace.bindings.restore(frame.rows(), saved);
  }

  private <T> @Nullable T through(List<StandIn> standIns, Function<Scan, T> rest) {
    for (StandIn standIn : standIns) {
      if (standIn.bind()) {
        return rest.apply(plan(standIn.rest()));
      }
    }
    return null;
  }

  private static @Nullable LinearForm first(List<Total> totals, Polarity polarity) {
    for (Total total : totals) {
      LinearForm form = total.ground(polarity);
      if (form != null) {
        return form;
      }
    }
    return null;
  }

  int exists(Expr each, Polarity polarity) {
    Methods methods = methods(each);
    Optional<Expr> simpler = methods.simpler.get();
    if (simpler.isPresent()) {
      return terms.literal(simpler.get(), polarity);
    }
    Integer found = methods.keyedSum.get().map(KeyedSum::hit).orElse(null);
    if (found == null) {
      found = through(methods.lookups.get(), rest -> terms.literal(rest.exists.get(), polarity));
    }
    if (found == null && polarity == Polarity.POSITIVE) {
      found = through(methods.witnesses.get(), rest -> terms.literal(rest.exists.get(), polarity));
    }
    return found != null ? found : existsWithoutStandIn(methods, polarity);
  }

  private int existsWithoutStandIn(Methods methods, Polarity polarity) {
    LinearForm count = first(methods.counts.get(), polarity);
    if (count != null) {
      return circuit.atMostZero(count.negate().plus(Rational.ONE));
    }
    Scan scan = methods.scan;
    if (polarity.hasNegative() && scan.estimate() >= workspace.thresholds.box()) {
      Optional<Expr> cases = methods.cases.get();
      if (cases.isPresent()) {
        return terms.literal(cases.get(), polarity);
      }
    }
    if (polarity.hasNegative()
        && Universal.pays(scan, weightOf(scan.each.where()), workspace.thresholds)) {
      int some = polarity.hasPositive() ? exists(scan.each, Polarity.POSITIVE) : FALSE;
      return Universal.literal(scan, weightOf(scan.each.where()), some, workspace, terms);
    }
    Expr rest = methods.afterLoop.get().exists.get();
    IntArrayList options = new IntArrayList();
    loop(
        methods,
        () -> {
          int option = terms.literal(rest, polarity);
          options.add(option);
          return option != TRUE;
        });
    return circuit.or(options.toIntArray());
  }

  /** Returns about how many terms a node gives if its comprehensions are written out. */
  private double weightOf(Expr node) {
    if (node.isKnown() || !node.scans()) {
      return 1;
    }
    Double weight = weights.get(node);
    if (weight == null) {
      weight = node.args().stream().mapToDouble(this::weightOf).max().orElse(1);
      weight *= node.op() == Expr.Op.EACH ? Math.max(1, plan(node).estimate()) : 1;
      weights.put(node, weight);
    }
    return weight;
  }

  LinearForm sum(Expr each, Polarity polarity) {
    Methods methods = methods(each);
    Optional<Expr> simpler = methods.simplerSum.get();
    if (simpler.isPresent()) {
      return terms.number(simpler.get(), polarity);
    }
    LinearForm found = methods.keyedSum.get().map(KeyedSum::total).orElse(null);
    if (found == null) {
      found = through(methods.lookups.get(), rest -> terms.number(rest.sum.get(), polarity));
    }
    if (found == null) {
      found = first(methods.sums.get(), polarity);
    }
    if (found != null) {
      return found;
    }
    Expr rest = methods.afterLoop.get().sum.get();
    LinearForm.Builder total = new LinearForm.Builder();
    loop(
        methods,
        () -> {
          total.add(terms.number(rest, polarity));
          return true;
        });
    return total.build();
  }

  /** Lists what the comprehensions may yield, with values of the given polarity. */
  List<Tuple> tuples(List<Expr> comprehensions, Polarity polarity) {
    List<Tuple> tuples = new ArrayList<>();
    for (Expr each : comprehensions) {
      addTuples(each, polarity, tuples);
    }
    return tuples;
  }

  private boolean addTuples(Expr each, Polarity polarity, List<Tuple> tuples) {
    if (each.rows().isEmpty()) {
      int guard = terms.literal(each.where(), Polarity.BOTH);
      if (guard != FALSE) {
        tuples.add(new Tuple(guard, terms.numbers(each.values(), polarity)));
      }
      return true;
    }
    Methods methods = methods(each);
    if (through(methods.lookups.get(), rest -> addTuples(rest.each, polarity, tuples)) == null) {
      Expr rest = methods.afterLoop.get().each;
      loop(methods, () -> addTuples(rest, polarity, tuples));
    }
    return true;
  }
}
