package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.internal.syntax.Token;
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
  /** By bare name, and then by the words of the whole name and the parameters. */
  private final Map<String, Map<List<String>, Optional<Routine>>> byName = new HashMap<>();

  Routines() {}

  /** Reads a definition from its parameters on. */
  void define(List<String> path, DdlCursor in, Schema schema) {
    Stream<String> parameters = in.copy().group().rest().stream().map(Token::value);
    byName
        .computeIfAbsent(path.get(path.size() - 1), name -> new HashMap<>())
        .put(
            Stream.concat(Stream.of(schema.schemaOf(path)), parameters).toList(),
            Routine.read(in, schema));
  }

  void drop(String name) {
    byName.computeIfPresent(name, (same, overloads) -> overloads.size() == 1 ? null : overloads);
  }

  /** Returns a call as an expression without it, if that is known. */
  public Optional<PgExpr> expand(PgExpr call) {
    Map<List<String>, Optional<Routine>> overloads = byName.getOrDefault(call.op(), Map.of());
    return overloads.size() == 1
        ? overloads.values().iterator().next().flatMap(routine -> routine.apply(call.args()))
        : Optional.empty();
  }
}
