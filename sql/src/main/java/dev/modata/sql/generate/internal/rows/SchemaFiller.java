package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Demand;
import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.LoadOrder;
import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.schema.Problems;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Fills all tables, parents first. In a cycle some foreign keys have no parents yet: their columns
 * wait for a second pass, which leaves alone the columns that others have come to refer to.
 */
public final class SchemaFiller {
  private final List<Sheet> sheets;
  private final List<Wish> wishes;
  private final Scratch scratch;
  private final Mender mender;

  public SchemaFiller(List<Sheet> sheets, List<Wish> wishes, Scratch scratch, Mender mender) {
    this.sheets = sheets;
    this.wishes = wishes;
    this.scratch = scratch;
    this.mender = mender;
  }

  /**
   * Gives each sheet its new rows.
   *
   * @throws Shortfall if it finds none for some table
   */
  public void fill(Dice dice) {
    LoadOrder.groups(sheets).forEach(group -> fill(group, dice));
  }

  /**
   * Gives each sheet as many of its new rows as it finds room for, and tells whether that was all.
   * A table with no room gets a warning if it is full, and is a problem otherwise.
   */
  public boolean fillWhatFits(Dice dice, Problems problems) {
    boolean all = true;
    for (List<Sheet> group : LoadOrder.groups(sheets)) {
      Map<Sheet, Integer> asked = new LinkedHashMap<>();
      Map<Sheet, Demand> limits = new HashMap<>();
      while (true) {
        try {
          fill(group.stream().filter(sheet -> sheet.wanted() > 0).toList(), dice);
          break;
        } catch (Shortfall shortfall) {
          all = false;
          Demand demand = shortfall.demand();
          Sheet sheet =
              group.stream()
                  .filter(each -> each.demands().contains(demand))
                  .findFirst()
                  .orElseThrow();
          asked.putIfAbsent(sheet, sheet.wanted());
          limits.put(sheet, demand);
          settle(sheet, shortfall, problems);
        }
      }
      asked.forEach(
          (sheet, count) -> {
            Demand limit = Objects.requireNonNull(limits.get(sheet));
            if (!sheet.hasFailed()) {
              problems.warn(
                  limit.place(),
                  sheet
                      + " gets "
                      + sheet.wanted()
                      + " of the "
                      + count
                      + " new rows: no more were found that meet the "
                      + limit.title());
            }
          });
    }
    return all;
  }

  private static void settle(Sheet sheet, Shortfall shortfall, Problems problems) {
    if (shortfall.room != Shortfall.NO_ROOM) {
      sheet.settleFor(shortfall.room);
      return;
    }
    // A child of a table that failed has no problem of its own.
    if (!(shortfall.demand() instanceof Reference reference && reference.parent().hasFailed())) {
      problems.add(shortfall.error());
    }
    sheet.fail();
  }

  private void fill(List<Sheet> group, Dice dice) {
    Map<Sheet, BitSet> waiting = new LinkedHashMap<>();
    for (int i = 0; i < group.size(); i++) {
      Sheet sheet = group.get(i);
      List<Sheet> unfilled = group.subList(i, group.size());
      List<Reference> late =
          sheet.demands(Reference.class).stream()
              .filter(r -> unfilled.contains(r.parent()))
              .toList();
      BitSet postponed = postponed(sheet, late);
      BitSet drawn = sheet.stored();
      drawn.andNot(postponed);
      List<Demand> due =
          sheet.demands().stream()
              .filter(d -> !late.contains(d) && !d.columns().intersects(postponed))
              .toList();
      sheet.blank();
      new TableFiller(sheet, due, wishes(sheet, postponed), drawn, scratch, dice)
          .fill(drawn, mender);
      if (!late.isEmpty()) {
        waiting.put(sheet, postponed);
      }
    }
    waiting.forEach(
        (sheet, postponed) -> {
          BitSet free = sheet.stored();
          free.andNot(sheet.referenced());
          new TableFiller(sheet, sheet.demands(), wishes(sheet, new BitSet()), free, scratch, dice)
              .fill(postponed, mender);
        });
  }

  private static BitSet postponed(Sheet sheet, List<Reference> late) {
    BitSet columns = new BitSet();
    late.forEach(reference -> columns.or(reference.columns()));
    columns.andNot(sheet.referenced());
    sheet.demands(Reference.class).stream()
        .filter(reference -> !late.contains(reference))
        .forEach(reference -> columns.andNot(reference.columns()));
    return columns;
  }

  private List<Wish> wishes(Sheet sheet, BitSet postponed) {
    return Stream.concat(wishes.stream(), Wish.ofChildren(sheet, sheets, scratch).stream())
        .filter(wish -> wish.sheet() == sheet && !wish.condition().columns().intersects(postponed))
        .toList();
  }
}
