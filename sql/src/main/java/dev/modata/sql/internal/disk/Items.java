package dev.modata.sql.internal.disk;

import java.util.List;

/** A JSON array that is read from left to right. */
final class Items {
  private final List<?> values;
  private int next;

  Items(List<?> values) {
    this.values = values;
  }

  boolean hasNext() {
    return next < values.size();
  }

  String string() {
    return values.get(next++).toString();
  }

  int number() {
    return Integer.parseInt(string());
  }

  boolean flag() {
    return (Boolean) values.get(next++);
  }

  Items items() {
    return new Items((List<?>) values.get(next++));
  }

  List<String> strings() {
    return items().values.stream().map(Object::toString).toList();
  }

  List<Items> lists() {
    return items().values.stream().map(list -> new Items((List<?>) list)).toList();
  }
}
