package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.internal.syntax.Token;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The schema's own functions. A call gives only a bare name, so it has a meaning only while one
 * function has that name.
 */
public final class Routines {
  private record Definition(boolean strict, Optional<Routine> body) {}

  /** By bare name, and then by the words of the whole name and the parameters. */
  private final Map<String, Map<List<String>, Definition>> byName = new HashMap<>();

  Routines() {}

  /** Reads a definition from its parameters on. */
  void define(List<String> path, DdlCursor in, Schema schema) {
    Stream<String> parameters = in.copy().group().rest().stream().map(Token::value);
    byName
        .computeIfAbsent(path.get(path.size() - 1), name -> new HashMap<>())
        .put(
            Stream.concat(Stream.of(schema.schemaOf(path)), parameters).toList(),
            new Definition(Routine.isStrict(in), Routine.read(in, schema)));
  }

  void drop(String name) {
    byName.computeIfPresent(name, (same, overloads) -> overloads.size() == 1 ? null : overloads);
  }

  private Optional<Definition> only(String name) {
    Collection<Definition> overloads = byName.getOrDefault(name, Map.of()).values();
    return overloads.size() == 1 ? overloads.stream().findFirst() : Optional.empty();
  }

  /** Tells whether a function is declared to give NULL if an argument is. */
  public boolean isStrict(String name) {
    return only(name).filter(Definition::strict).isPresent();
  }

  /** Returns a call as an expression without it, if that is known. */
  public Optional<PgExpr> expand(PgExpr call) {
    return only(call.op()).flatMap(Definition::body).flatMap(routine -> routine.apply(call.args()));
  }
}
