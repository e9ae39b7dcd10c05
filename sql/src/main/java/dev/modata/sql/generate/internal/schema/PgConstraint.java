package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.internal.syntax.Span;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A rule on a table's rows.
 *
 * @param parts a check's condition, a key's expressions, or a foreign key's columns
 * @param where the rows that a partial key covers
 * @param strict NULLS NOT DISTINCT on a key, MATCH FULL on a foreign key
 * @param target what a foreign key refers to; null if that lies outside the file, and is named at
 *     its place
 */
public record PgConstraint(
    Role role,
    String name,
    Span place,
    List<PgExpr> parts,
    PgExpr where,
    boolean strict,
    @Nullable Target target) {

  /** The roles. An EXCLUSION has the parts whose distinctness is enough to meet it. */
  public enum Role {
    CHECK("check"),
    PRIMARY_KEY("primary key"),
    UNIQUE("unique key"),
    EXCLUSION("exclusion constraint"),
    FOREIGN_KEY("foreign key"),
    PARTITIONS("partitions"),
    INDEX("index"),
    TRIGGER("trigger"),
    RULE("rule"),
    POLICY("forced row security");

    private final String words;

    Role(String words) {
      this.words = words;
    }
  }

  /** A table and its columns; with none, its primary key. */
  public record Target(PgTable table, List<PgColumn> columns) {}

  public static PgConstraint of(Role role, String name, Span place, List<PgExpr> parts) {
    return new PgConstraint(role, name, place, parts, PgExpr.TRUE, false, null);
  }

  /** Returns the words for it in a message, such as "check price_positive of item". */
  public String title(PgTable table) {
    return role.words + (name.isEmpty() ? "" : " " + name) + " of " + table;
  }

  public Set<String> columns() {
    Set<String> columns = new LinkedHashSet<>();
    parts.forEach(part -> columns.addAll(part.columns()));
    columns.addAll(where.columns());
    return columns;
  }

  PgConstraint as(Role newRole, String newName) {
    return new PgConstraint(newRole, newName, place, parts, where, strict, target);
  }

  PgConstraint withParts(List<PgExpr> newParts) {
    return new PgConstraint(role, name, place, newParts, where, strict, target);
  }

  public PgConstraint withColumn(String from, String to) {
    List<PgExpr> renamed = parts.stream().map(part -> part.renamed(from, to)).toList();
    return new PgConstraint(role, name, place, renamed, where.renamed(from, to), strict, target);
  }
}
