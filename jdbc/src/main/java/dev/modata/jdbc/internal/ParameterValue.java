package dev.modata.jdbc.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A parameter's value, as it was when it was set. */
interface ParameterValue {
  /** The classes that a script takes as they are. */
  Set<Class<?>> PLAIN =
      Set.of(
          String.class,
          Boolean.class,
          Byte.class,
          Short.class,
          Integer.class,
          Long.class,
          Float.class,
          Double.class,
          BigInteger.class,
          BigDecimal.class,
          LocalDate.class,
          LocalDateTime.class);

  void write(ScriptWriter out);

  default ParameterValue between(String before, String after) {
    return out -> {
      write(out.append(before));
      out.append(after);
    };
  }

  default ParameterValue cast(String type) {
    return between("CAST(", " AS " + type + ")");
  }

  /**
   * Takes a value from Java.
   *
   * @param zone where a {@link Date} or one of its subclasses is read; null for the local zone
   * @param length the most that is read from a stream
   */
  static ParameterValue of(@Nullable Object value, @Nullable ZoneId zone, long length)
      throws SQLException {
    if (value == null) {
      return out -> out.append("NULL");
    } else if (PLAIN.contains(value.getClass())) {
      return plain(value);
    } else if (value instanceof Character || value instanceof CharSequence) {
      return plain(value.toString());
    } else if (value instanceof Enum<?> constant) {
      return plain(constant.name());
    } else if (value instanceof UUID) {
      return plain(value.toString()).cast("UUID");
    } else if (value instanceof byte[] bytes) {
      return plain(HexFormat.of().formatHex(bytes)).between("unhex(", ")");
    } else if (value instanceof Object[] items) {
      return list(Arrays.asList(items), zone);
    } else if (value instanceof Collection<?> items) {
      return list(items, zone);
    } else if (value instanceof Date legacy) {
      return of(local(legacy, zone), zone, length);
    } else if (value instanceof LocalTime time) {
      return plain(DateTimeFormatter.ISO_LOCAL_TIME.format(time)).cast("TIME");
    } else if (value instanceof OffsetDateTime moment) {
      return moment(moment.toInstant());
    } else if (value instanceof ZonedDateTime moment) {
      return moment(moment.toInstant());
    } else if (value instanceof Instant moment) {
      return moment(moment);
    }
    return of(content(value, length), zone, length);
  }

  private static ParameterValue plain(Object value) {
    Object spelt =
        value instanceof LocalDateTime moment
            ? DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(moment)
            : value;
    ParameterValue plain = out -> out.value(spelt);
    return value instanceof LocalDateTime ? plain.cast("TIMESTAMP") : plain;
  }

  private static ParameterValue moment(Instant moment) {
    return plain(DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(moment.atOffset(ZoneOffset.UTC)))
        .cast("TIMESTAMPTZ");
  }

  private static ParameterValue list(Collection<?> items, @Nullable ZoneId zone)
      throws SQLException {
    List<ParameterValue> values = new ArrayList<>();
    for (Object item : items) {
      values.add(of(item, zone, Long.MAX_VALUE).between(values.isEmpty() ? "" : ", ", ""));
    }
    ParameterValue all = out -> values.forEach(each -> each.write(out));
    return all.between("[", "]");
  }

  @SuppressWarnings("JavaUtilDate") // JDBC's own types extend it.
  private static Object local(Date legacy, @Nullable ZoneId zone) {
    Timestamp stamp = legacy instanceof Timestamp its ? its : new Timestamp(legacy.getTime());
    LocalDateTime local =
        zone == null ? stamp.toLocalDateTime() : LocalDateTime.ofInstant(stamp.toInstant(), zone);
    return legacy instanceof java.sql.Date
        ? local.toLocalDate()
        : legacy instanceof Time ? local.toLocalTime() : local;
  }

  private static Object content(Object source, long length) throws SQLException {
    int most = (int) Math.min(length, Integer.MAX_VALUE);
    try {
      if (source instanceof InputStream in) {
        return in.readNBytes(most);
      } else if (source instanceof Reader reader) {
        StringWriter text = new StringWriter();
        reader.transferTo(text);
        return text.getBuffer().substring(0, Math.min(most, text.getBuffer().length()));
      } else if (source instanceof Blob blob) {
        return content(blob.getBinaryStream(), length);
      } else if (source instanceof Clob clob) {
        return content(clob.getCharacterStream(), length);
      }
    } catch (IOException failure) {
      throw new SQLException("a parameter cannot be read: " + failure, "58030", failure);
    }
    throw SqlErrors.unsupported("a parameter of " + source.getClass());
  }
}
