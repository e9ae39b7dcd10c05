package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Demand;
import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.LoadOrder;
import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    for (List<Sheet> group : LoadOrder.groups(sheets)) {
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
            new TableFiller(
                    sheet, sheet.demands(), wishes(sheet, new BitSet()), free, scratch, dice)
                .fill(postponed, mender);
          });
    }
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
