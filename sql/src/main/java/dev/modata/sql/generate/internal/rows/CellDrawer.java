package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Demand.Unique;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.values.Allowed;
import dev.modata.sql.generate.internal.values.Draw;
import dev.modata.sql.generate.internal.values.EventTimes;
import dev.modata.sql.generate.internal.values.NumberLine;
import dev.modata.sql.generate.internal.values.Sampler;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Draws some cells of a row, so that its foreign keys hold. */
final class CellDrawer {
  /** A check may need a NULL, so a cell that is drawn at a venture is one half the time. */
  private static final double WILD_NULL_SHARE = 0.5;

  private static final int REFERENCE_TRIES = 20;

  /** Rows that a migration adds unseen most likely count from 1, and are fewer than this. */
  private static final BigDecimal PAST_UNKNOWN_ROWS = BigDecimal.valueOf(1_000_000);

  private final Sheet sheet;
  private final BitSet free;
  private final List<Parents> parents;
  private final BitSet referring = new BitSet();
  private final Sampler[] samplers;
  private final Map<Integer, BigDecimal> counters = new HashMap<>();
  private final Map<Sheet, Integer> starts = new HashMap<>();
  private final Dice dice;
  private final int personas;

  /** Only the free columns are ever changed. */
  CellDrawer(Sheet sheet, BitSet free, List<Parents> parents, Dice dice) {
    this.sheet = sheet;
    this.free = free;
    this.dice = dice;
    this.personas = dice.random().nextInt();
    this.parents =
        parents.stream()
            .sorted(Comparator.comparingInt(each -> -each.reference().from().length))
            .toList();
    parents.forEach(each -> referring.or(each.reference().columns()));
    samplers =
        sheet.table().columns().stream()
            .map(column -> new Sampler(column, sheet.table()))
            .toArray(Sampler[]::new);
    free.stream()
        .filter(this::counts)
        .forEach(c -> counters.put(c, highestGiven(c).add(BigDecimal.ONE)));
  }

  /** Tells whether a column numbers its rows. */
  private boolean counts(int c) {
    PgColumn column = sheet.column(c);
    return column.type().isNumber()
        && column.type().scale() == 0
        && !referring.get(c)
        && (column.hasSequence()
            || column.name().equalsIgnoreCase("id")
            || sheet.demands(Unique.class).stream()
                .anyMatch(key -> key.isPlain() && key.columns().equals(Sheet.bits(c))));
  }

  private BigDecimal highestGiven(int column) {
    boolean unknown = sheet.table().unknownCells().containsKey(sheet.column(column));
    BigDecimal half =
        new Allowed(sheet.column(column).type(), false)
            .high()
            .divideToIntegralValue(BigDecimal.valueOf(2));
    return sheet.rows().subList(0, sheet.given()).stream()
        .flatMap(row -> NumberLine.number(String.valueOf(row[column])).stream())
        .reduce(unknown ? PAST_UNKNOWN_ROWS.min(half) : BigDecimal.ZERO, BigDecimal::max);
  }

  /** Draws the free columns among the given ones, and all that share a foreign key with them. */
  void draw(Sketch sketch, BitSet columns, int effort) {
    BitSet open = (BitSet) columns.clone();
    open.and(free);
    for (int before = -1; before != open.cardinality(); ) {
      before = open.cardinality();
      for (Parents each : parents) {
        if (each.reference().columns().intersects(open)) {
          open.or(each.reference().columns());
          open.and(free);
        }
      }
    }
    Draw draw =
        new Draw(
            dice.random(), new SplittableRandom(personas + (long) sketch.row()).nextInt(), effort);
    for (int c = open.nextSetBit(0); c >= 0; c = open.nextSetBit(c + 1)) {
      if (!referring.get(c)) {
        sketch.cells()[c] = cell(sketch, c, draw);
      }
    }
    IntStream events =
        ((BitSet) open.clone())
            .stream().filter(c -> !referring.get(c) && sheet.column(c).type().isMoment());
    open.and(referring);
    for (int tries = 0; tries < REFERENCE_TRIES && !open.isEmpty(); tries++) {
      if (refer(sketch, open, tries < REFERENCE_TRIES / 2 ? draw : draw.withEffort(effort + 1))) {
        break;
      }
    }
    if (effort == 0) {
      events.forEach(c -> place(sketch, c, draw));
    }
  }

  /** Moves a time to its turn in the life of the row, which starts after those of its parents. */
  private void place(Sketch sketch, int c, Draw draw) {
    if (sketch.cells()[c] == null || sketch.wild().get(c)) {
      return;
    }
    BigDecimal latest = null;
    for (Parents each : parents) {
      int start =
          starts.computeIfAbsent(
              each.reference().parent(), parent -> EventTimes.start(parent.table()));
      BigDecimal at =
          start < 0
              ? null
              : each.parentOf(sketch.cells())
                  .map(row -> row[start])
                  .flatMap(
                      text ->
                          NumberLine.position(each.reference().parent().column(start).type(), text))
                  .orElse(null);
      latest = latest == null || (at != null && at.compareTo(latest) > 0) ? at : latest;
    }
    String time = samplers[c].event(latest, draw);
    if (time != null && sketch.allowed()[c].admits(time)) {
      sketch.cells()[c] = time;
    }
  }

  /** Fills in the columns that share a foreign key with the settled ones, if parents allow. */
  boolean complete(Sketch sketch, BitSet settled) {
    BitSet open = (BitSet) referring.clone();
    open.and(free);
    open.andNot(settled);
    return refer(sketch, open, new Draw(dice.random(), 0, 1));
  }

  private @Nullable String cell(Sketch sketch, int c, Draw draw) {
    Allowed allowed = sketch.allowed()[c];
    BigDecimal first = counters.get(c);
    if (first != null && draw.effort() == 0 && !sketch.wild().get(c)) {
      BigDecimal next =
          first.max(allowed.low()).add(BigDecimal.valueOf(sketch.row() - sheet.given()));
      String number = NumberLine.text(sheet.column(c).type(), next);
      if (allowed.admits(number)) {
        return number;
      }
    }
    if (drawsNull(sketch, c)) {
      return null;
    }
    boolean wild = sketch.wild().get(c) && draw.random().nextBoolean();
    return samplers[c].draw(allowed, wild ? draw.withEffort(draw.random().nextInt(4)) : draw);
  }

  private boolean drawsNull(Sketch sketch, int c) {
    boolean needed = sheet.referenced().get(c) || (dice.aligned() && referring.get(c));
    double share = sketch.wild().get(c) ? WILD_NULL_SHARE : needed ? 0 : samplers[c].nullShare();
    Allowed allowed = sketch.allowed()[c];
    return allowed.nullable() && (dice.random().nextDouble() < share || allowed.count() == 0);
  }

  private boolean refer(Sketch sketch, BitSet columns, Draw draw) {
    BitSet open = (BitSet) columns.clone();
    open.stream().forEach(c -> sketch.cells()[c] = null);
    columns.stream().filter(c -> drawsNull(sketch, c)).forEach(open::clear);
    // Keys that a NULL switches off come last, so as not to tie the hands of the others.
    List<Parents> idle = new ArrayList<>();
    for (Parents each : parents) {
      int[] from = each.reference().from();
      BitSet own = each.reference().columns();
      if (Arrays.stream(from).anyMatch(c -> !open.get(c) && sketch.cells()[c] == null)) {
        idle.add(each);
      } else if (!own.intersects(open)) {
        if (own.intersects(columns) && !each.holds(sketch.cells())) {
          return false;
        }
      } else if (each.refer(sketch, open, draw, dice.aligned())) {
        open.andNot(own);
      } else {
        int[] optional =
            Arrays.stream(from)
                .filter(c -> open.get(c) && sketch.allowed()[c].nullable())
                .toArray();
        if (optional.length == 0) {
          return false;
        }
        for (int c : optional) {
          sketch.cells()[c] = null;
          open.clear(c);
        }
        idle.add(each);
      }
    }
    for (Parents each : idle) {
      if (each.refer(sketch, open, draw, false)) {
        open.andNot(each.reference().columns());
      }
    }
    open.stream().forEach(c -> sketch.cells()[c] = samplers[c].draw(sketch.allowed()[c], draw));
    return true;
  }
}
