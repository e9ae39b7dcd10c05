package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.internal.syntax.Span;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A column. Later statements of the schema change it in place. */
public final class PgColumn {
  String name;
  PgType type;
  final Span place;
  boolean notNull;
  boolean serial;
  boolean alwaysIdentity;
  PgExpr byDefault = PgExpr.call("null");
  @Nullable PgExpr generated;

  PgColumn(String name, PgType type, Span place) {
    this.name = name;
    this.type = type;
    this.place = place;
  }

  /** Returns the column as a table that inherits it has it. */
  PgColumn copy() {
    PgColumn copy = new PgColumn(name, type, place);
    copy.notNull = notNull;
    copy.byDefault = byDefault;
    return copy;
  }

  public String name() {
    return name;
  }

  public PgType type() {
    return type;
  }

  public Span place() {
    return place;
  }

  public boolean notNull() {
    return notNull;
  }

  /** Tells whether it owns a sequence, as a serial or an identity column does. */
  public boolean serial() {
    return serial;
  }

  public boolean alwaysIdentity() {
    return alwaysIdentity;
  }

  /** Returns its default, which is NULL if it has none. */
  public PgExpr byDefault() {
    return byDefault;
  }

  /** Tells whether a sequence numbers it, its own or one that its default names. */
  public boolean hasSequence() {
    return serial || sequence().isPresent();
  }

  /** Returns the sequence that its default names. */
  public Optional<String> sequence() {
    return byDefault.is("nextval") && byDefault.args().size() == 1
        ? byDefault.arg(0).literal()
        : Optional.empty();
  }

  /** Returns the expression of GENERATED ALWAYS AS. */
  public @Nullable PgExpr generated() {
    return generated;
  }
}
