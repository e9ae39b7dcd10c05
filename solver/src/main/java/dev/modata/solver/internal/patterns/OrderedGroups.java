package dev.modata.solver.internal.patterns;

import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The relaxation that has alike groups, written out with only one naming of them allowed. */
final class OrderedGroups {
  private OrderedGroups() {}

  static Model of(AlikeGroups groups, Model model) {
    Model ordered = model.copyOfVariables();
    ordered.minimize(model.objective());
    groups.links().forEach(link -> link.addTo(ordered));
    for (GroupKind kind : groups.kinds()) {
      kind.members()
          .forEach(member -> kind.rows().forEach(row -> row.renamed(member).addTo(ordered)));
      List<Integer> items = items(groups, kind, model);
      for (int group = 1; group < kind.count(); group++) {
        int[] earlier = kind.members().get(group - 1);
        int[] own = kind.members().get(group);
        if (items.isEmpty()) {
          LinearForm rise =
              PlainRow.renamed(kind.cost(), own).minus(PlainRow.renamed(kind.cost(), earlier));
          Linears.addAtMostZero(ordered, Literals.TRUE, rise, false);
        }
        // In the order of their first items, no group has an item that comes before its own number.
        for (int item : items.subList(0, Math.min(group, items.size()))) {
          Linears.addZero(ordered, Literals.TRUE, LinearForm.variable(own[item]));
        }
      }
    }
    return ordered;
  }

  /** Returns the variables that are 1 in at most one group, the heaviest in its rows first. */
  private static List<Integer> items(AlikeGroups groups, GroupKind kind, Model model) {
    double[] weights = new double[kind.size()];
    for (PlainRow row : kind.rows()) {
      for (int i = 0; i < row.form().size(); i++) {
        weights[row.form().variables()[i]] += Math.abs(row.form().coefficients()[i].doubleValue());
      }
    }
    return IntStream.range(0, groups.links().size())
        .filter(link -> groups.links().get(link).choosesOne(model))
        .flatMap(link -> IntStream.of(kind.shares().get(link).variables()))
        .distinct()
        .boxed()
        .sorted(Comparator.comparingDouble(item -> -weights[item]))
        .toList();
  }
}
