package dev.modata.jdbc.internal;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.lang.invoke.MethodType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.sql.Date;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Converts one cell of a {@link dev.modata.sql.QueryResult} to the class that a getter wants. */
final class CellReader {
  private static final Map<Class<?>, Function<CellReader, Object>> READERS =
      Map.ofEntries(
          reads(String.class, CellReader::text),
          reads(Reader.class, it -> new StringReader(it.text())),
          reads(Boolean.class, CellReader::truth),
          reads(Byte.class, it -> it.whole().byteValueExact()),
          reads(Short.class, it -> it.whole().shortValueExact()),
          reads(Integer.class, it -> it.whole().intValueExact()),
          reads(Long.class, it -> it.cell instanceof Long ? it.cell : it.whole().longValueExact()),
          reads(BigInteger.class, it -> it.whole().toBigIntegerExact()),
          reads(BigDecimal.class, it -> decimal(it.cell)),
          reads(Float.class, it -> (float) it.real()),
          reads(Double.class, CellReader::real),
          reads(byte[].class, CellReader::bytes),
          reads(InputStream.class, it -> new ByteArrayInputStream(it.bytes())),
          reads(UUID.class, it -> UUID.fromString(it.text())),
          reads(LocalDate.class, it -> it.local().toLocalDate()),
          reads(LocalTime.class, it -> it.local().toLocalTime()),
          reads(LocalDateTime.class, CellReader::local),
          reads(OffsetDateTime.class, CellReader::moment),
          reads(ZonedDateTime.class, it -> it.moment().toZonedDateTime()),
          reads(Instant.class, it -> it.moment().toInstant()),
          reads(Date.class, it -> new Date(it.millis(it.local().toLocalDate().atStartOfDay()))),
          reads(Time.class, it -> new Time(it.millis(it.local().with(LocalDate.EPOCH)))),
          reads(Timestamp.class, CellReader::timestamp));

  private final Object cell;
  private final ColumnType type;
  private final @Nullable ZoneId given;

  private CellReader(Object cell, ColumnType type, @Nullable ZoneId given) {
    this.cell = cell;
    this.type = type;
    this.given = given;
  }

  private static Map.Entry<Class<?>, Function<CellReader, Object>> reads(
      Class<?> wanted, Function<CellReader, Object> reader) {
    return Map.entry(wanted, reader);
  }

  /**
   * Returns the cell as a class, or as the column's own for {@code Object}.
   *
   * @param zone where a date or time without an offset lies; null for the local zone
   */
  static Object read(Object cell, ColumnType type, Class<?> wanted, @Nullable ZoneId zone)
      throws SQLException {
    // An infinite date comes as text, which is all that Java has for it.
    boolean beyondJava = cell instanceof String text && text.matches("-?infinity|24:00:00");
    Class<?> target =
        wanted == Object.class && !beyondJava
            ? type.javaClass
            : wanted.isPrimitive() ? MethodType.methodType(wanted).wrap().returnType() : wanted;
    Function<CellReader, Object> reader = READERS.get(target);
    if (reader == null && target.isInstance(cell)) {
      return cell;
    } else if (reader == null) {
      throw SqlErrors.unsupported("reading this column as " + wanted.getName());
    }
    try {
      return reader.apply(new CellReader(cell, type, zone));
    } catch (ArithmeticException tooLarge) {
      throw new SQLDataException(cell + " does not fit " + wanted.getSimpleName(), "22003");
    } catch (IllegalArgumentException | DateTimeException unlike) {
      throw new SQLDataException("'" + cell + "' is no " + wanted.getSimpleName(), "22018");
    }
  }

  static Object number(Object value) throws SQLException {
    return read(value, ColumnType.OTHER, BigDecimal.class, null);
  }

  private String text() {
    if (cell instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    } else if (cell instanceof LocalTime time) {
      return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    } else if (cell instanceof LocalDateTime moment) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(moment).replace('T', ' ');
    } else if (cell instanceof OffsetDateTime moment) {
      return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(moment).replace('T', ' ');
    }
    return cell.toString();
  }

  private static BigDecimal decimal(Object value) {
    return value instanceof Boolean truth
        ? BigDecimal.valueOf(truth ? 1 : 0)
        : new BigDecimal(value.toString().strip());
  }

  /** As in other drivers, a fraction is cut off. */
  private BigDecimal whole() {
    return cell instanceof Long number
        ? BigDecimal.valueOf(number)
        : decimal(cell).setScale(0, RoundingMode.DOWN);
  }

  private double real() {
    return (cell instanceof Number number ? number : decimal(cell)).doubleValue();
  }

  private boolean truth() {
    return text().matches("(?i)true|false") ? Boolean.parseBoolean(text()) : real() != 0;
  }

  private byte[] bytes() {
    return type == ColumnType.BLOB
        ? HexFormat.of().withPrefix("\\x").parseHex(text())
        : text().getBytes(StandardCharsets.UTF_8);
  }

  private ZoneId zone() {
    return given == null ? ZoneId.systemDefault() : given;
  }

  private LocalDateTime local() {
    if (cell instanceof LocalDateTime local) {
      return local;
    } else if (cell instanceof LocalDate date) {
      return date.atStartOfDay();
    } else if (cell instanceof LocalTime time) {
      return time.atDate(LocalDate.EPOCH);
    } else if (cell instanceof OffsetDateTime moment) {
      return moment.atZoneSameInstant(zone()).toLocalDateTime();
    }
    String text = text().strip().replace(' ', 'T');
    return text.contains("T") ? LocalDateTime.parse(text) : LocalDate.parse(text).atStartOfDay();
  }

  private OffsetDateTime moment() {
    return cell instanceof OffsetDateTime moment
        ? moment
        : local().atZone(zone()).toOffsetDateTime();
  }

  private Timestamp timestamp() {
    return cell instanceof OffsetDateTime moment
        ? Timestamp.from(moment.toInstant())
        : timestamp(local());
  }

  /** In the local zone, the old classes' own calendar keeps a date before 1582 as it is written. */
  private Timestamp timestamp(LocalDateTime local) {
    return given == null
        ? Timestamp.valueOf(local)
        : Timestamp.from(local.atZone(given).toInstant());
  }

  private long millis(LocalDateTime local) {
    return timestamp(local).toInstant().toEpochMilli();
  }
}
