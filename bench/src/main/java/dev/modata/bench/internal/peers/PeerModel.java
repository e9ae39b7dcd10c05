package dev.modata.bench.internal.peers;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Bounded integers, flags, amounts, linear conditions and choices of a row, in no solver's own
 * terms.
 */
public final class PeerModel {
  /** The guard of a condition that must hold anyway. */
  public static final int ALWAYS = -1;

  public static final long NO_LOW = Long.MIN_VALUE;
  public static final long NO_HIGH = Long.MAX_VALUE;

  /** A model with more terms is not built. */
  private static final long MOST_TERMS = 12_000_000;

  /** The model has too many terms to be worth building. */
  public static final class TooLargeException extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  record Linear(int guard, PeerSum sum, long low, long high) {}

  record Choice(int guard, int[] witness, long[][] rows) {}

  private final boolean forSmt;
  final LongArrayList lows = new LongArrayList();
  final LongArrayList highs = new LongArrayList();
  final BitSet flags = new BitSet();
  final BitSet amounts = new BitSet();
  final List<Linear> linears = new ArrayList<>();
  final List<int[]> clauses = new ArrayList<>();
  final List<Choice> choices = new ArrayList<>();
  @Nullable PeerSum objective;
  boolean maximizes;
  int decimals;
  private long terms;

  PeerModel(boolean forSmt) {
    this.forSmt = forSmt;
  }

  /** Tells whether the solver does better with witness rows than with a flag for each row. */
  public boolean isForSmt() {
    return forSmt;
  }

  /** Counts terms, before they are made where their number is known. */
  public void reserve(long more) {
    terms += more;
    if (terms > MOST_TERMS) {
      throw new TooLargeException();
    }
  }

  public int integer(long low, long high) {
    lows.add(low);
    highs.add(high);
    return lows.size() - 1;
  }

  /** Returns a real variable from 0, for SCIP and HiGHS. Its bound may be {@link #NO_HIGH}. */
  public int amount(long high) {
    amounts.set(lows.size());
    return integer(0, high);
  }

  public int flag() {
    flags.set(lows.size());
    return integer(0, 1);
  }

  public int[] flags(int count) {
    int[] made = new int[count];
    Arrays.setAll(made, i -> flag());
    return made;
  }

  public void require(PeerSum sum, long low, long high) {
    requireIf(ALWAYS, sum, low, high);
  }

  /** A guarded sum is over integers, not flags. */
  public void requireIf(int guard, PeerSum sum, long low, long high) {
    reserve(sum.size());
    linears.add(new Linear(guard, sum, low, high));
  }

  /** Returns a new flag that implies the condition. */
  public int flagFor(PeerSum sum, long low, long high) {
    int flag = flag();
    requireIf(flag, sum, low, high);
    return flag;
  }

  public void requireAny(int... someFlags) {
    reserve(someFlags.length);
    clauses.add(someFlags);
  }

  /** Where the guard holds, the witness equals one of the rows. */
  public void choose(int guard, long[][] rows, int... witness) {
    choices.add(new Choice(guard, witness, rows));
  }

  /** Returns new variables that equal one of the rows, each bounded by its column. */
  public int[] rowOf(long[][] rows) {
    int[] witness = new int[rows[0].length];
    for (int j = 0; j < witness.length; j++) {
      int column = j;
      var cells = Arrays.stream(rows).mapToLong(row -> row[column]).summaryStatistics();
      witness[j] = integer(cells.getMin(), cells.getMax());
    }
    choose(ALWAYS, rows, witness);
    return witness;
  }

  public void maximize(PeerSum sum) {
    objective = sum;
    maximizes = true;
  }

  public void minimize(PeerSum sum) {
    objective = sum;
  }

  /** Says that the objective's coefficients were multiplied by ten to this power. */
  public void setDecimals(int decimals) {
    this.decimals = decimals;
  }

  Verdict solved(long objectiveValue) {
    return objective == null
        ? new Verdict("feasible", "")
        : new Verdict("optimal", BigDecimal.valueOf(objectiveValue, decimals).toPlainString());
  }

  void reserveChoices(List<Choice> some) {
    some.forEach(choice -> reserve((long) choice.rows().length * choice.witness().length));
  }

  /** Replaces choices by a flag for each row, whose relaxation is the rows' convex hull. */
  void expand(List<Choice> some) {
    reserveChoices(some);
    for (Choice choice : some) {
      int[] taken = flags(choice.rows().length);
      boolean always = choice.guard() == ALWAYS;
      PeerSum count = always ? PeerSum.of(taken) : PeerSum.of(taken).plus(-1, choice.guard());
      linears.add(new Linear(ALWAYS, count, always ? 1 : 0, always ? 1 : 0));
      for (int j = 0; j < choice.witness().length; j++) {
        PeerSum difference =
            PeerSum.weighted(taken, choice.rows(), j).plus(-1, choice.witness()[j]);
        linears.add(new Linear(choice.guard(), difference, 0, 0));
      }
    }
  }
}
