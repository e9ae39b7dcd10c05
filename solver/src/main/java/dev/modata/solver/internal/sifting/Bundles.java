package dev.modata.solver.internal.sifting;

import dev.modata.solver.internal.sifting.CellTable.Span;
import it.unimi.dsi.fastutil.doubles.DoubleHeapPriorityQueue;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A partition of the cells into bundles, whose cells have one span and share their t. Splitting or
 * merging keeps the latest solution possible.
 */
final class Bundles {
  /** Where a bundle's t is in a solution. */
  enum Place {
    LOW,
    HIGH,
    /** At the 0 of a line, from where it can move either way. */
    ORIGIN,
    INSIDE;

    /** Tells whether a cell here would lower the cost by moving alone. */
    boolean isWrongAt(double rate) {
      return this == LOW ? rate < 0 : this == HIGH ? rate > 0 : rate != 0;
    }
  }

  /** Cells that would move are grouped by their rates, in so many steps of a factor of 4. */
  private static final int LEVELS = 4;

  /** A bundle of tied cells is cut into so many runs at a time. */
  private static final int RUNS = 16;

  /** The cells that would stay, and the levels of those that would move up or down. */
  private static final int PARTS = 1 + 2 * LEVELS;

  private final int[] bundleOf;
  private final int[] before;
  private final int mostLoners;
  private List<Span> spans = new ArrayList<>();
  private IntArrayList sizes = new IntArrayList();

  /** Starts with a bundle for each span. A split gives up to so many cells one of their own. */
  Bundles(CellTable cells, int mostLoners) {
    this.mostLoners = mostLoners;
    bundleOf = new int[cells.size()];
    before = new int[cells.size()];
    Map<Span, Integer> ofSpan = new EnumMap<>(Span.class);
    for (int cell = 0; cell < bundleOf.length; cell++) {
      Span span = cells.span(cell);
      ofSpan.put(span, put(cell, ofSpan.getOrDefault(span, -1), span));
    }
  }

  private static int[] none(int count) {
    int[] bundles = new int[count];
    Arrays.fill(bundles, -1);
    return bundles;
  }

  /** Puts a cell in a bundle, or with -1 in a new one, and returns that. */
  private int put(int cell, int bundle, Span span) {
    if (bundle < 0) {
      bundle = spans.size();
      spans.add(span);
      sizes.add(0);
    }
    sizes.elements()[bundle]++;
    bundleOf[cell] = bundle;
    return bundle;
  }

  int count() {
    return spans.size();
  }

  Span span(int bundle) {
    return spans.get(bundle);
  }

  int[] bundleOf() {
    return bundleOf;
  }

  boolean anyIsWrong(Place[] places, double[] rates) {
    for (int cell = 0; cell < rates.length; cell++) {
      if (places[bundleOf[cell]].isWrongAt(rates[cell])) {
        return true;
      }
    }
    return false;
  }

  /**
   * Parts the cells that would move up, those that would move down, and the others, and tells
   * whether any bundle had more than one of these. If none had, the bundles stay as they are.
   *
   * @param keep how many of the bundles that rest stay apart; those whose rates are furthest from 0
   *     are merged first
   */
  boolean split(Place[] places, double[] rates, int keep) {
    int[] merged = merged(places, rates, keep);
    System.arraycopy(bundleOf, 0, before, 0, before.length);
    DoubleHeapPriorityQueue worst = new DoubleHeapPriorityQueue(mostLoners + 1);
    double greatest = 0;
    for (int cell = 0; cell < rates.length; cell++) {
      double size = Math.abs(rates[cell]);
      if (mayBeLoner(places[bundleOf[cell]], rates[cell])
          && (worst.size() < mostLoners || size > worst.firstDouble())) {
        greatest = Math.max(greatest, size);
        worst.enqueue(size);
        if (worst.size() > mostLoners) {
          worst.dequeueDouble();
        }
      }
    }
    double leastOfLoner = worst.isEmpty() ? 0 : worst.firstDouble();
    int loners = 0;
    List<Span> oldSpans = spans;
    int[] oldSizes = sizes.toIntArray();
    spans = new ArrayList<>();
    sizes = new IntArrayList();
    int[] parts = none(oldSizes.length * PARTS);
    int[] wentTo = none(oldSizes.length);
    boolean any = false;
    for (int cell = 0; cell < rates.length; cell++) {
      int old = bundleOf[cell];
      double rate = rates[cell];
      Place place = places[old];
      if (loners < mostLoners && mayBeLoner(place, rate) && Math.abs(rate) >= leastOfLoner) {
        loners++;
        put(cell, -1, oldSpans.get(old));
      } else {
        int part = merged[old] * PARTS;
        if (place.isWrongAt(rate)) {
          int level = (Math.getExponent(greatest) - Math.getExponent(rate)) / 2;
          part += 1 + (rate < 0 ? 0 : LEVELS) + Math.max(0, Math.min(level, LEVELS - 1));
        }
        parts[part] = put(cell, parts[part], oldSpans.get(old));
      }
      any |= wentTo[old] >= 0 && wentTo[old] != bundleOf[cell];
      wentTo[old] = bundleOf[cell];
    }
    if (!any) {
      System.arraycopy(before, 0, bundleOf, 0, before.length);
      spans = oldSpans;
      sizes = IntArrayList.wrap(oldSizes);
    }
    return any;
  }

  /**
   * Cuts each bundle that is inside its span into runs of cells, and tells whether any had two. All
   * others keep their numbers.
   */
  boolean cutInside(Place[] places) {
    int[] oldSizes = sizes.toIntArray();
    int[] seen = new int[oldSizes.length];
    int[] runs = none(oldSizes.length * RUNS);
    for (int cell = 0; cell < bundleOf.length; cell++) {
      int old = bundleOf[cell];
      int run = places[old] == Place.INSIDE ? (int) ((long) seen[old]++ * RUNS / oldSizes[old]) : 0;
      if (run > 0) {
        sizes.elements()[old]--;
        runs[old * RUNS + run] = put(cell, runs[old * RUNS + run], span(old));
      }
    }
    return count() > oldSizes.length;
  }

  /** Of a bundle that is inside its span, the cells that would rise are those that matter. */
  private static boolean mayBeLoner(Place place, double rate) {
    return place == Place.INSIDE ? rate < 0 : place.isWrongAt(rate);
  }

  /** Returns for each bundle the first of those that it merges with. */
  private int[] merged(Place[] places, double[] rates, int keep) {
    int[] merged = new int[count()];
    Arrays.setAll(merged, bundle -> bundle);
    if (count() <= keep) {
      return merged;
    }
    double[] distances = new double[count()];
    for (int cell = 0; cell < rates.length; cell++) {
      distances[bundleOf[cell]] += rates[cell];
    }
    Arrays.setAll(distances, bundle -> Math.abs(distances[bundle]) / sizes.getInt(bundle));
    double furthestKept = Arrays.stream(distances).sorted().toArray()[keep];
    record Rest(Span span, Place place) {}
    Map<Rest, Integer> firsts = new HashMap<>();
    for (int bundle = 0; bundle < merged.length; bundle++) {
      if (places[bundle] != Place.INSIDE && distances[bundle] > furthestKept) {
        Integer first = firsts.putIfAbsent(new Rest(span(bundle), places[bundle]), bundle);
        merged[bundle] = first == null ? bundle : first;
      }
    }
    return merged;
  }
}
