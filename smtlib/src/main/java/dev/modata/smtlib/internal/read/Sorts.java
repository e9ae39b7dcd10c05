package dev.modata.smtlib.internal.read;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The names of sorts. */
final class Sorts {
  private static final Set<String> BUILT_IN =
      Set.of("Bool", "Int", "Real", Sort.TUPLE, Sort.SET, "Relation");

  /** A declared sort has no body. */
  private record Constructor(int arity, List<String> parameters, @Nullable Sexp body) {}

  private final NameScope<Constructor> constructors = new NameScope<>();
  private final ReservedNames reserved;

  Sorts(ReservedNames reserved) {
    this.reserved = reserved;
  }

  int mark() {
    return constructors.mark();
  }

  void undo(int mark) {
    constructors.undo(mark);
  }

  void declare(Sexp name, int arity) {
    constructors.put(unused(name), new Constructor(arity, List.of(), null));
  }

  void define(Sexp name, List<Sexp> parameters, Sexp body) {
    List<String> names = new ArrayList<>();
    Map<String, Sort> trial = new HashMap<>();
    for (Sexp parameter : parameters) {
      names.add(parameter.symbol());
      trial.put(parameter.symbol(), Sort.INT);
    }
    read(body, trial);
    constructors.put(unused(name), new Constructor(names.size(), names, body));
  }

  private String unused(Sexp name) {
    if ((BUILT_IN.contains(name.symbol()) && reserved.contains(name.symbol()))
        || constructors.get(name.symbol()) != null) {
      throw name.error("the sort " + name + " is already declared");
    }
    return name.symbol();
  }

  Sort read(Sexp sort) {
    return read(sort, Map.of());
  }

  private Sort read(Sexp sort, Map<String, Sort> parameters) {
    if (sort.isList() && (sort.size() < 2 || sort.head().equals("_"))) {
      throw sort.expected("a supported sort");
    }
    String name = (sort.isList() ? sort.get(0) : sort).symbol();
    List<Sort> parts = new ArrayList<>();
    for (int i = 1; i < sort.size(); i++) {
      parts.add(read(sort.get(i), parameters));
    }
    Sort parameter = parameters.get(name);
    Constructor constructor = constructors.get(name);
    boolean builtIn = parameter == null && constructor == null;
    if (builtIn) {
      if (!BUILT_IN.contains(name)) {
        throw sort.error("the sort " + name + " is not declared, or not supported");
      }
      reserved.use(name);
    }
    if (builtIn && !parts.isEmpty() && (name.equals(Sort.TUPLE) || name.equals("Relation"))) {
      return name.equals(Sort.TUPLE) ? Sort.tupleOf(parts) : Sort.setOf(Sort.tupleOf(parts));
    }
    int arity =
        parameter != null
            ? 0
            : constructor != null
                ? constructor.arity
                : Set.of("Bool", "Int", "Real").contains(name) ? 0 : 1;
    if (parts.size() != arity) {
      throw sort.error("the sort " + name + " takes " + arity + " sorts, not " + parts.size());
    }
    if (parameter != null || constructor == null || constructor.body == null) {
      return parameter != null ? parameter : new Sort(name, parts, builtIn);
    }
    Map<String, Sort> arguments = new HashMap<>();
    for (int i = 0; i < arity; i++) {
      arguments.put(constructor.parameters.get(i), parts.get(i));
    }
    return read(constructor.body, arguments);
  }
}
