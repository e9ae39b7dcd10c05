package dev.modata.solver.internal.mixed.cuts;

import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The candidates of one round, of which it keeps deep ones that differ. */
final class CutChoice {
  private static final double LEAST_EFFICACY = 1e-5;

  /** Of two cuts whose angle has a greater cosine, the second adds little. */
  private static final double MOST_PARALLEL = 0.7;

  /** A cut may have so many terms, and a share of the columns more; denser ones slow the LP. */
  private static final int ALWAYS_SPARSE = 40;

  private static final double DENSEST = 0.025;

  private record Candidate(MixedRow cut, double norm, double score) {}

  private final NodeLp lp;
  private final double[] units;
  private final MirCutter cutter;
  private final List<Candidate> candidates = new ArrayList<>();
  private final Consumer<MixedRow> auditor;
  private final boolean exactOnly;
  private long work;

  CutChoice(
      NodeLp lp,
      NearestBounds nearest,
      MirCutter cutter,
      Consumer<MixedRow> auditor,
      boolean exactOnly) {
    this.exactOnly = exactOnly;
    this.lp = lp;
    this.cutter = cutter;
    this.auditor = auditor;
    units = nearest.units;
  }

  long work() {
    return work;
  }

  /** Tells whether the cut is a candidate. */
  boolean offer(@Nullable MixedRow cut) {
    if (cut == null) {
      return false;
    }
    auditor.accept(cut);
    work += 4L * cut.columns.length;
    double violation = cut.sumAt(lp.point) - cut.high;
    if (violation <= 0
        || (exactOnly && cut.isWeakened())
        || cut.columns.length > ALWAYS_SPARSE + DENSEST * lp.point.length) {
      return false;
    }
    double norm = cutter.norm(cut);
    // Of two cuts that are about as deep, the sparser keeps the LP faster.
    double score = violation / norm / Math.sqrt(cut.columns.length);
    return violation > LEAST_EFFICACY * norm && candidates.add(new Candidate(cut, norm, score));
  }

  /** Returns the best candidates, up to so many terms in all. */
  List<MixedRow> choose(int mostCuts, long mostTerms) {
    candidates.sort(Comparator.comparingDouble(Candidate::score).reversed());
    List<Candidate> chosen = new ArrayList<>();
    double[] direction = new double[units.length];
    long terms = 0;
    for (Candidate candidate : candidates) {
      if (chosen.size() == mostCuts || terms > mostTerms) {
        break;
      }
      scatter(candidate.cut(), direction, 1 / candidate.norm());
      if (!isParallelToAny(chosen, direction)) {
        chosen.add(candidate);
        terms += candidate.cut().columns.length;
      }
      scatter(candidate.cut(), direction, 0);
      work += terms;
    }
    return chosen.stream().map(Candidate::cut).toList();
  }

  private void scatter(MixedRow cut, double[] byColumn, double times) {
    for (int k = 0; k < cut.columns.length; k++) {
      int column = cut.columns[k];
      byColumn[column] = times * cut.entries[k] * units[column] * units[column];
    }
  }

  private static boolean isParallelToAny(List<Candidate> others, double[] direction) {
    for (Candidate other : others) {
      if (other.cut().sumAt(direction) > MOST_PARALLEL * other.norm()) {
        return true;
      }
    }
    return false;
  }
}
