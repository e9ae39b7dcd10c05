package dev.modata.sql.generate.internal.values;

import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgTable;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Orders the times in a row by their columns' names. A row's life starts after that of its parents,
 * and each stage of it has a stretch of time of its own, so later events follow earlier ones.
 */
public final class EventTimes {
  /** The words of each stage, in order. The empty one is that of any other name. */
  private static final List<String> STAGES =
      List.of(
          "creat\\w*|insert\\w*|added|regist\\w*|joined|signup|signed_up",
          "order\\w*|placed|invoice\\w*|issued?|request\\w*|submitted|invited|queued|enqueued|first|hired?|booked",
          "scheduled|approved|accepted|confirmed|verified|activated|paid",
          "start\\w*|begin\\w*|from|since|open\\w*|check_?in|depart\\w*|sent|ship\\w*|published|rental",
          "",
          "deliver\\w*|received|arriv\\w*|processed",
          "end|ends|ended|ending|to|until|finish\\w*|complet\\w*|closed?|closes|resolved|return\\w*|check_?out|read|seen|cancel\\w*|fail\\w*|stop\\w*",
          "updat\\w*|modif\\w*|edited|changed|last|refunded",
          "delet\\w*|archived|removed|revoked|expir\\w*|due|deadline|next");

  private static final int OTHER = STAGES.indexOf("");
  private static final long FIRST_START = NumberLine.year(2019).longValue();
  private static final long LAST_START = NumberLine.year(2023).longValue();

  /** Lives end before this, so that they lie in the past. */
  private static final long HORIZON = NumberLine.year(2025).longValue();

  private static final long LONGEST_WAIT = Duration.ofDays(180).toSeconds();
  private static final long LONGEST_STAGE = Duration.ofDays(8).toSeconds();

  /** For the children of a row from after the horizon, which may have been made just now. */
  private static final long SHORTEST_STAGE = 4;

  private EventTimes() {}

  /** Returns a name's stage, or -1 for a date of birth, which lies outside the row's life. */
  static int stage(String name) {
    if (Sampler.says(name, "birth\\w*|born|dob")) {
      return -1;
    }
    // Of two words the later stage wins, as in order_end or last_sent.
    for (int stage = STAGES.size() - 1; stage >= 0; stage--) {
      if (stage != OTHER && Sampler.says(name, STAGES.get(stage))) {
        return stage;
      }
    }
    return OTHER;
  }

  /** Returns the column that holds the first event of a table's rows, or -1. */
  public static int start(PgTable table) {
    int first = -1;
    int earliest = OTHER;
    for (int c = 0; c < table.columns().size(); c++) {
      PgColumn column = table.columns().get(c);
      int stage = column.type().isMoment() ? stage(Sampler.words(column.name())) : -1;
      if (stage >= 0 && stage < earliest) {
        first = c;
        earliest = stage;
      }
    }
    return first;
  }

  /** Returns a time in a stage of a row's life, given when the last of its parents began. */
  static BigDecimal draw(int stage, @Nullable BigDecimal parent, Draw draw) {
    SplittableRandom ofRow = new SplittableRandom(draw.persona());
    long start = ofRow.nextLong(FIRST_START, LAST_START);
    if (parent != null) {
      long after = Math.max(FIRST_START, parent.longValue() + 1);
      start = after + ofRow.nextLong(1 + Math.min(LONGEST_WAIT, Math.max(0, HORIZON - after) / 2));
    }
    long length =
        Math.max(SHORTEST_STAGE, Math.min(LONGEST_STAGE, (HORIZON - start) / STAGES.size()));
    // The first quarter of a stage stays free, so that a date cut to its midnight keeps its turn.
    return BigDecimal.valueOf(start + stage * length + draw.random().nextLong(length / 4, length));
  }
}
