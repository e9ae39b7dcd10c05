package dev.modata.solver.internal.patterns;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.presolve.Enumeration;
import dev.modata.solver.internal.search.Bystander;
import dev.modata.solver.internal.search.Search;
import dev.modata.solver.internal.theory.table.TableModels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Patterns against the plain search, and their diagrams against enumeration. */
class PatternsTest {
  private static final int MODELS = Integer.getInteger("models", 200);

  private static Run run() {
    return Run.of(Options.defaults().withThreads(1));
  }

  @Test
  void patternsAloneProveOnlyWhatThePlainSearchDoes() {
    int settled = 0;
    int refuted = 0;
    for (int seed = 0; seed < MODELS; seed++) {
      Model model = GroupModels.of(seed);
      Outcome plain = new Search().solve(model, run());
      boolean byDiagram = seed % 4 > 0;
      Outcome own =
          Bystander.watch(
              model, scheduler -> new PatternRival(scheduler, new Search(), 0, byDiagram));
      if (own.solution() != null) {
        assertThat(model.constraints())
            .as("seed %d", seed)
            .allMatch(constraint -> TableModels.holds(constraint, own.solution()));
      }
      if (own.bound() != null && plain.bound() != null) {
        assertThat(own.bound()).as("seed %d", seed).isLessThanOrEqualTo(plain.bound());
      }
      if (own.status() != Status.UNKNOWN
          && (own.status() != Status.FEASIBLE || model.objective() == null)) {
        assertThat(own.status()).as("seed %d", seed).isEqualTo(plain.status());
        assertThat(own.bound()).as("seed %d", seed).isEqualTo(plain.bound());
        settled++;
        refuted += own.status() == Status.INFEASIBLE ? 1 : 0;
      }
    }
    assertThat(settled).isGreaterThan(MODELS / 2);
    assertThat(refuted).isBetween(MODELS / 20, MODELS / 2);
  }

  @Test
  void orderingGroupsKeepsTheOptimumOfTheirRelaxation() {
    int compared = 0;
    for (int seed = 0; seed < MODELS; seed++) {
      Model model = GroupModels.of(seed);
      AlikeGroups groups = AlikeGroups.of(model);
      if (groups != null) {
        Model unordered = model.copyOfVariables();
        unordered.minimize(model.objective());
        groups.links().forEach(link -> link.addTo(unordered));
        for (GroupKind kind : groups.kinds()) {
          for (int[] member : kind.members()) {
            kind.rows().forEach(row -> row.renamed(member).addTo(unordered));
          }
        }
        Outcome expected = new Search().solve(unordered, run());
        Outcome ordered = new Search().solve(OrderedGroups.of(groups, model), run());
        assertThat(ordered.status()).as("seed %d", seed).isEqualTo(expected.status());
        assertThat(ordered.bound()).as("seed %d", seed).isEqualTo(expected.bound());
        compared++;
      }
    }
    assertThat(compared).isGreaterThan(MODELS / 2);
  }

  @Test
  void aDiagramHoldsExactlyTheWaysToFillAGroup() {
    int listed = 0;
    for (int seed = 0; seed < MODELS; seed++) {
      AlikeGroups groups = AlikeGroups.of(GroupModels.of(seed));
      if (groups != null) {
        listed += compareWithEnumeration(groups.kinds().get(0), seed);
      }
    }
    assertThat(listed).isGreaterThan(MODELS);
  }

  private static int compareWithEnumeration(GroupKind kind, int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    long[] weights = random.longs(kind.size(), -5, 6).toArray();
    long[] highs = random.longs(kind.size(), 0, 4).toArray();
    BitSet shared = BitSet.valueOf(new long[] {random.nextLong() << 1}).get(0, kind.size());
    Model group = kind.bounds().copy();
    kind.rows().forEach(row -> row.addTo(group));
    List<long[]> all =
        Enumeration.solutions(group).stream()
            .map(values -> Arrays.stream(values).mapToLong(Rational::longValueExact).toArray())
            .toList();
    PatternDiagram diagram = PatternDiagram.of(kind, work -> {});

    long[] cheapest = diagram.cheapest(weights, highs);
    assertThat(cheapest == null ? null : weigh(cheapest, weights))
        .as("seed %d", seed)
        .isEqualTo(
            all.stream()
                .filter(each -> IntStream.range(1, each.length).allMatch(v -> each[v] <= highs[v]))
                .map(each -> weigh(each, weights))
                .min(Long::compare)
                .orElse(null));

    long slack = random.nextInt(12);
    long limit = all.stream().mapToLong(each -> weigh(each, weights)).min().orElse(0) + slack;
    Map<List<Long>, Long> expected = lightest(all, weights, shared);
    expected.values().removeIf(weight -> weight > limit);
    List<long[]> near = diagram.near(weights, slack, shared);
    assertThat(lightest(near, weights, shared)).as("seed %d", seed).isEqualTo(expected);
    assertThat(near).hasSize(expected.size());
    return near.size();
  }

  private static Map<List<Long>, Long> lightest(List<long[]> all, long[] weights, BitSet shared) {
    Map<List<Long>, Long> lightest = new HashMap<>();
    for (long[] each : all) {
      lightest.merge(
          shared.stream().mapToObj(v -> each[v]).toList(), weigh(each, weights), Math::min);
    }
    return lightest;
  }

  private static long weigh(long[] pattern, long[] weights) {
    return IntStream.range(1, pattern.length).mapToLong(v -> pattern[v] * weights[v]).sum();
  }
}
