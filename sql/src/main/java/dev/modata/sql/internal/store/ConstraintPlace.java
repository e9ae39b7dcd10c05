package dev.modata.sql.internal.store;

import dev.modata.sql.Script;
import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.Token;
import dev.modata.sql.internal.syntax.Tokens;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Where a table's constraint was written. DuckDB keeps neither its place nor its name, so it is
 * taken to be the clause of its kind that has the most words in common with it.
 *
 * @param name what followed CONSTRAINT, or ""
 */
record ConstraintPlace(Place place, String name) {
  /**
   * Finds a constraint in the statement that made its table, or else gives that whole place.
   *
   * @param kind as DuckDB names it, such as PRIMARY KEY
   * @param sql a check's condition, or else the constraint's columns
   */
  static ConstraintPlace find(Place creation, String kind, String sql) {
    ConstraintPlace best = new ConstraintPlace(creation, "");
    if (!(creation instanceof Tokens statement) || !statement.get(0).is("CREATE")) {
      return best;
    }
    Set<String> wanted = words(Lexer.statements(Script.of(sql)).get(0).all());
    Tokens rest = statement.restart();
    rest.until("(");
    double most = 0;
    for (Tokens element : rest.atEnd() ? List.<Tokens>of() : rest.list("")) {
      String keyword =
          kind.equals("FOREIGN KEY") && !element.contains("FOREIGN")
              ? "REFERENCES"
              : kind.split(" ", -1)[0];
      for (element.until(keyword); !element.atEnd(); element.until(keyword)) {
        String name = element.peek(-2).is("CONSTRAINT") ? element.peek(-1).value() : "";
        element.next();
        element.accept("KEY");
        boolean listed = element.accept("(");
        double likeness =
            likeness(wanted, words(listed ? element.until(")").all() : List.of(element.get(0))));
        element.accept(")");
        if (likeness > most) {
          most = likeness;
          best = new ConstraintPlace(element.span(), name);
        }
      }
    }
    return best;
  }

  private static Set<String> words(List<Token> tokens) {
    Set<String> words = new HashSet<>();
    tokens.stream()
        .filter(token -> token.nesting() == 0 && !token.is(","))
        .forEach(token -> words.add(Sql.fold(token.value())));
    return words;
  }

  private static double likeness(Set<String> a, Set<String> b) {
    double shared = (double) a.stream().filter(b::contains).count();
    return shared / (a.size() + b.size() - shared);
  }
}
