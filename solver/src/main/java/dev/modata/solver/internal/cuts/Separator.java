package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.kernel.Auditor;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import dev.modata.solver.internal.theory.linear.NarrowSums;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One round of cuts at the root: it gathers candidates, and keeps deep ones that differ. */
final class Separator {
  private static final double LEAST_EFFICACY = 1e-3;
  private static final double MOST_PARALLEL = 0.9;
  private static final double TIGHT = 0.05;
  private static final int MOST_TABLEAU_ROWS = 30;
  private static final int MOST_CUTS = 100;

  private record Candidate(PoolRow cut, double score) implements Comparable<Candidate> {
    @Override
    public int compareTo(Candidate other) {
      return Double.compare(other.score, score);
    }
  }

  private final Trail trail;
  private final Simplex simplex;
  private final Columns columns;
  private final List<PoolRow> rows;
  private final Rounding rounding;
  private final Covers covers;
  private final List<Candidate> candidates = new ArrayList<>();
  private long work;

  Separator(Trail trail, Simplex simplex, Columns columns, RowPool pool, RowSum scratch) {
    this.trail = trail;
    this.simplex = simplex;
    this.columns = columns;
    rows = pool.active();
    rounding = new Rounding(trail, columns, scratch);
    covers = new Covers(trail, columns, scratch);
  }

  long work() {
    return work + rounding.work() + covers.work();
  }

  /** Chooses among the given valid rows and its own cuts. */
  List<PoolRow> separate(List<NarrowRow> known) {
    for (NarrowRow row : known) {
      offer(row);
      work += 20L * row.size();
    }
    for (PoolRow pooled : rows) {
      if (!pooled.isCut && pooled.row.largestCoefficient() > 1) {
        cutFromRow(pooled);
      }
    }
    cutFromTableau();
    return select();
  }

  private void cutFromRow(PoolRow pooled) {
    double activity = pooled.activity(columns);
    boolean upper = pooled.high - activity <= activity - pooled.low;
    double slack = upper ? pooled.high - activity : activity - pooled.low;
    if (slack > TIGHT * pooled.norm || RowSum.scaleFor(pooled.magnitude) == 0) {
      return;
    }
    offer(covers.cut(pooled.row, upper));
    offer(rounding.cut(List.of(pooled), new long[] {upper ? 1 : -1}));
    if (pooled.low == pooled.high) {
      offer(covers.cut(pooled.row, !upper));
    }
  }

  private void cutFromTableau() {
    long[] order = new long[rows.size()];
    int count = 0;
    for (int position = 0; position < rows.size(); position++) {
      int column = simplex.basicColumn(position);
      if (column >= 0) {
        int variable = columns.variable(column);
        double distance =
            Math.abs(columns.above(Views.plus(variable), columns.floor(variable)) - 0.5);
        if (distance < 0.49) {
          order[count++] = (long) Float.floatToRawIntBits((float) distance) << 32 | column;
        }
      }
    }
    Arrays.sort(order, 0, count);
    double[] multipliers = new double[rows.size()];
    long[] multiples = new long[rows.size()];
    for (int k = 0; k < Math.min(count, MOST_TABLEAU_ROWS); k++) {
      simplex.tableauMultipliers((int) order[k], multipliers);
      double magnitude = 0;
      for (int i = 0; i < multipliers.length; i++) {
        multipliers[i] = Math.abs(multipliers[i]) * rows.get(i).norm > 1e-9 ? multipliers[i] : 0;
        magnitude += Math.abs(multipliers[i]) * rows.get(i).magnitude;
      }
      long scale = RowSum.scaleFor(magnitude);
      if (scale > 0) {
        for (int i = 0; i < multiples.length; i++) {
          multiples[i] = Math.round(multipliers[i] * (double) scale);
        }
        offer(rounding.cut(rows, multiples));
      }
    }
  }

  private void offer(@Nullable NarrowRow cut) {
    if (cut == null || cut.size() == 0) {
      return;
    }
    Auditor auditor = trail.auditor();
    if (auditor != null) {
      auditor.inequality(cut.variables(), cut.coefficients(), cut.size(), cut.high());
    }
    if (cut.magnitude(trail) < (double) (NarrowSums.LIMIT / 2) && cut.high() != NarrowRow.NO_LOW) {
      PoolRow pooled = new PoolRow(cut, true, trail, columns);
      double efficacy = pooled.violation(columns);
      if (efficacy > LEAST_EFFICACY) {
        // Of two cuts that are about as deep, the sparser keeps the LP faster.
        candidates.add(new Candidate(pooled, efficacy / Math.sqrt(Math.sqrt(cut.size()))));
      }
    }
  }

  private List<PoolRow> select() {
    candidates.sort(null);
    List<PoolRow> chosen = new ArrayList<>();
    double[] direction = new double[columns.count()];
    for (int k = 0; k < candidates.size() && chosen.size() < MOST_CUTS; k++) {
      PoolRow cut = candidates.get(k).cut();
      if (candidates.get(k).score() < candidates.get(0).score() / 8) {
        break;
      }
      scatter(cut, direction, 1 / cut.norm);
      if (!isParallelToAny(chosen, direction)) {
        chosen.add(cut);
      }
      scatter(cut, direction, 0);
    }
    return chosen;
  }

  private void scatter(PoolRow cut, double[] byColumn, double times) {
    for (int i = 0; i < cut.row.size(); i++) {
      byColumn[columns.column(cut.row.variables()[i])] = times * (double) cut.row.coefficients()[i];
    }
  }

  private boolean isParallelToAny(List<PoolRow> cuts, double[] direction) {
    for (PoolRow cut : cuts) {
      double product = 0;
      for (int i = 0; i < cut.row.size(); i++) {
        product +=
            direction[columns.column(cut.row.variables()[i])] * (double) cut.row.coefficients()[i];
      }
      work += cut.row.size();
      if (product > MOST_PARALLEL * cut.norm) {
        return true;
      }
    }
    return false;
  }
}
