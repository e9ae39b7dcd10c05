package dev.modata.sql.internal.files;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The ways to take a cell as something other than text. */
enum Reading {
  DECIMAL_POINT("a number"),
  DECIMAL_COMMA("a number"),
  DAY_FIRST("a date"),
  MONTH_FIRST("a date"),
  TIME("a time"),
  BOOLEAN("true or false");

  private final String noun;

  Reading(String noun) {
    this.noun = noun;
  }

  /** Returns the value as SQL spells it, or null if the cell has no such reading. */
  @Nullable String read(String cell) {
    return switch (this) {
      case DECIMAL_POINT -> Numbers.read(cell, '.');
      case DECIMAL_COMMA -> Numbers.read(cell, ',');
      case DAY_FIRST -> Dates.read(cell, true);
      case MONTH_FIRST -> Dates.read(cell, false);
      case TIME -> Dates.readTime(cell);
      case BOOLEAN ->
          cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")
              ? cell.toLowerCase(Locale.ROOT)
              : null;
    };
  }

  /** Returns the reading that takes the same cells for other values, or this one. */
  Reading rival() {
    return switch (this) {
      case DECIMAL_POINT -> DECIMAL_COMMA;
      case DECIMAL_COMMA -> DECIMAL_POINT;
      case DAY_FIRST -> MONTH_FIRST;
      case MONTH_FIRST -> DAY_FIRST;
      case TIME, BOOLEAN -> this;
    };
  }

  boolean isNumber() {
    return this == DECIMAL_POINT || this == DECIMAL_COMMA;
  }

  /** Returns the key of the option that chooses between this and its rival. */
  String optionKey() {
    return isNumber() ? "decimal" : "dates";
  }

  String optionValue() {
    return switch (this) {
      case DECIMAL_POINT -> ".";
      case DECIMAL_COMMA -> ",";
      case DAY_FIRST -> "dmy";
      case MONTH_FIRST -> "mdy";
      case TIME, BOOLEAN -> "none";
    };
  }

  String noun() {
    return noun;
  }
}
