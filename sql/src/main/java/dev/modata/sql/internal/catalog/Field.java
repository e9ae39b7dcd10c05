package dev.modata.sql.internal.catalog;

import dev.modata.sql.internal.tree.SqlType;
import java.util.ArrayList;
import java.util.List;

/**
 * A column of a table.
 *
 * @param fallback the SQL of its default value
 */
public record Field(String name, SqlType type, String fallback) {
  public static List<String> names(List<Field> fields) {
    List<String> names = new ArrayList<>();
    fields.forEach(field -> names.add(field.name));
    return names;
  }
}
