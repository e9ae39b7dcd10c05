package dev.modata.sql.internal.generate.schema;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A column. Later statements of the schema change it in place. */
public final class Column {
  String name;
  Type type;
  final Place place;
  boolean notNull;
  boolean serial;
  boolean alwaysIdentity;
  Syntax byDefault = Syntax.call("null");
  @Nullable Syntax generated;

  Column(String name, Type type, Place place) {
    this.name = name;
    this.type = type;
    this.place = place;
  }

  /** Returns the column as a table that inherits it has it. */
  Column copy() {
    Column copy = new Column(name, type, place);
    copy.notNull = notNull;
    copy.byDefault = byDefault;
    return copy;
  }

  public String name() {
    return name;
  }

  public Type type() {
    return type;
  }

  public Place place() {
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

  /** Returns the sequence that its default names. */
  public Optional<String> sequence() {
    return byDefault.is("nextval") && byDefault.args().size() == 1
        ? byDefault.arg(0).literal()
        : Optional.empty();
  }

  /** Returns the expression of GENERATED ALWAYS AS. */
  public @Nullable Syntax generated() {
    return generated;
  }
}
