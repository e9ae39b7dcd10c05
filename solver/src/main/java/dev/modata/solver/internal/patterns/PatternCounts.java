package dev.modata.solver.internal.patterns;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The relaxation that has alike groups, as a count for each pattern, with only the solutions that
 * cost at most a ceiling. The LP's proof rules most patterns out of those, and counts have no
 * names.
 */
final class PatternCounts {
  final Model model = new Model();

  /** By kind, its patterns and the variable that counts the first. */
  private final List<List<long[]>> patterns = new ArrayList<>();

  private final List<Integer> firsts = new ArrayList<>();

  private PatternCounts() {}

  /** Returns null if the patterns cannot all be listed. */
  static @Nullable PatternCounts of(
      AlikeGroups groups, List<PatternPricer> pricers, PatternLp.Proof proof, Rational ceiling) {
    long slack =
        ceiling
            .subtract(proof.bound())
            .multiply(Rational.of(proof.scale()))
            .floor()
            .longValueExact();
    PatternCounts counts = new PatternCounts();
    Model model = counts.model;
    List<LinearForm.Builder> sums =
        Stream.concat(groups.links().stream().map(PlainRow::form), Stream.of(groups.cost()))
            .map(form -> new LinearForm.Builder().add(form.offset()))
            .toList();
    for (int k = 0; k < pricers.size(); k++) {
      GroupKind kind = pricers.get(k).kind;
      List<LinearForm> parts =
          Stream.concat(kind.shares().stream(), Stream.of(kind.cost())).toList();
      List<long[]> listed =
          !kind.isGroup() ? List.of() : pricers.get(k).near(proof.weights().get(k), slack);
      if (listed == null) {
        return null;
      }
      counts.patterns.add(listed);
      counts.firsts.add(model.variableCount());
      if (!kind.isGroup()) {
        counts.writeOut(kind, parts, sums);
      } else {
        counts.count(kind.count(), listed, parts, sums);
      }
    }
    for (int link = 0; link < groups.links().size(); link++) {
      new PlainRow(sums.get(link).build(), groups.links().get(link).isEquation()).addTo(model);
    }
    LinearForm cost = sums.get(sums.size() - 1).build();
    Linears.addAtMostZero(model, Literals.TRUE, cost.plus(ceiling.negate()), false);
    model.minimize(new Objective(cost.variables(), cost.coefficients(), cost.offset()));
    return counts;
  }

  private void writeOut(GroupKind kind, List<LinearForm> parts, List<LinearForm.Builder> sums) {
    int[] places = new int[kind.size()];
    for (int own = 1; own < places.length; own++) {
      places[own] = model.addInteger(kind.bounds().narrowLow(own), kind.bounds().narrowHigh(own));
    }
    kind.rows().forEach(row -> row.renamed(places).addTo(model));
    for (int i = 0; i < parts.size(); i++) {
      sums.get(i).add(PlainRow.renamed(parts.get(i), places));
    }
  }

  private void count(
      int groups, List<long[]> listed, List<LinearForm> parts, List<LinearForm.Builder> sums) {
    LinearForm.Builder total = new LinearForm.Builder().add(Rational.of(-groups));
    for (long[] pattern : listed) {
      int count = model.addInteger(0, groups);
      total.add(count, Rational.ONE);
      Rational[] values = LongStream.of(pattern).mapToObj(Rational::of).toArray(Rational[]::new);
      for (int i = 0; i < parts.size(); i++) {
        sums.get(i).add(count, parts.get(i).valueAt(values));
      }
    }
    Linears.addZero(model, Literals.TRUE, total.build());
  }

  /** Returns a kind's patterns, each as often as a solution uses it. */
  Stream<long[]> used(int kind, Solution solution) {
    List<long[]> used = new ArrayList<>();
    for (int i = 0; i < patterns.get(kind).size(); i++) {
      int times = (int) solution.values()[firsts.get(kind) + i].longValueExact();
      used.addAll(Collections.nCopies(times, patterns.get(kind).get(i)));
    }
    return used.stream();
  }
}
