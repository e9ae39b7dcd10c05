package dev.modata.smtlib.internal.write;

import dev.modata.solver.internal.drive.Driver;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * Distinct names for a flat model's variables. An unknown keeps its own as far as the format
 * allows; the variables that the reduction added are {@code aux} and a number.
 */
final class Names {
  private final String[] names;
  private final Set<String> taken = new HashSet<>();
  private final UnaryOperator<String> legalize;

  Names(Driver.Flat flat, UnaryOperator<String> legalize) {
    this.legalize = legalize;
    names = new String[flat.model().variableCount()];
    new TreeMap<>(flat.names()).forEach((variable, name) -> names[variable] = claim(name));
    for (int variable = 0; variable < names.length; variable++) {
      if (!flat.names().containsKey(variable)) {
        names[variable] = claim("aux" + variable);
      }
    }
  }

  String of(int variable) {
    return names[variable];
  }

  /** Returns a legal name like the wanted one that is not in use. */
  String claim(String wanted) {
    String legal = legalize.apply(wanted);
    String name = legal;
    while (!taken.add(name)) {
      name = legal + "_" + taken.size() + "_".repeat(name.length() - legal.length());
    }
    return name;
  }
}
