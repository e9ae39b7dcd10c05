package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.UnknownFunction;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The variables behind the problem's unknowns, each made when it is first read. */
public final class UnknownCells {
  private record Call(UnknownFunction function, List<LinearForm> arguments) {}

  private final Model model;
  private final DefinedNumbers definitions;
  private final Map<Unknowns, FamilyVariables> families = new LinkedHashMap<>();
  private final Map<Unknowns, List<LinearForm>> parameters = new HashMap<>();
  private final Map<UnknownFunction, Integer> functions = new HashMap<>();
  private final Map<Call, Integer> results = new LinkedHashMap<>();

  UnknownCells(Model model, DefinedNumbers definitions) {
    this.model = model;
    this.definitions = definitions;
  }

  public FamilyVariables family(Unknowns unknowns) {
    return families.computeIfAbsent(unknowns, FamilyVariables::new);
  }

  /** Gives the next member of a family of the grounder's own a meaning, and returns its index. */
  public int addParameter(Unknowns unknowns, LinearForm meaning) {
    List<LinearForm> members = parameters.computeIfAbsent(unknowns, unused -> new ArrayList<>());
    members.add(meaning);
    return members.size() - 1;
  }

  public List<LinearForm> parameterMeanings() {
    return parameters.values().stream().flatMap(List::stream).toList();
  }

  public LinearForm member(Unknowns unknowns, int index) {
    List<LinearForm> members = parameters.get(unknowns);
    return members != null
        ? members.get(index)
        : LinearForm.variable(family(unknowns).variable(index, model));
  }

  public LinearForm apply(UnknownFunction function, List<LinearForm> arguments) {
    Call call = new Call(function, arguments);
    Integer result = results.get(call);
    if (result == null) {
      int[] variables = arguments.stream().mapToInt(definitions::variableFor).toArray();
      result = FamilyVariables.newVariable(function.range(), model);
      functions.putIfAbsent(function, functions.size());
      model.add(new Constraint.Application(functions.getOrDefault(function, 0), variables, result));
      results.put(call, result);
    }
    return LinearForm.variable(result);
  }

  public @Nullable Unknowns familyOf(int variable) {
    for (FamilyVariables family : families.values()) {
      for (int k = 0; k < family.usedCount(); k++) {
        if (family.usedVariable(k) == variable) {
          return family.unknowns();
        }
      }
    }
    return null;
  }

  public boolean hasSoftRanges() {
    return families.keySet().stream().anyMatch(unknowns -> unknowns.range().softEnds())
        || functions.keySet().stream().anyMatch(function -> function.range().softEnds());
  }

  /** Bounds the variables of a copy of the model by their machine types; false if one cannot be. */
  public boolean addSoftRanges(Model copy) {
    boolean possible = true;
    for (FamilyVariables family : families.values()) {
      for (int k = 0; k < family.usedCount(); k++) {
        possible &= restrict(copy, family.usedVariable(k), family.unknowns().range());
      }
    }
    for (Map.Entry<Call, Integer> call : results.entrySet()) {
      possible &= restrict(copy, call.getValue(), call.getKey().function.range());
    }
    return possible;
  }

  private static boolean restrict(Model copy, int variable, Unknowns.Range range) {
    return !range.softEnds() || copy.restrict(variable, range.low(), range.high());
  }

  /** Writes the value of every unknown but the rows in pools. */
  public void read(Rational[] values, Assignment assignment) {
    families.values().forEach(family -> family.read(values, assignment));
    results.forEach(
        (call, result) ->
            assignment.set(
                call.function,
                call.arguments.stream().map(argument -> argument.valueAt(values)).toList(),
                values[result]));
  }

  public void readParameters(Rational[] values, Assignment assignment) {
    parameters.forEach(
        (unknowns, members) -> {
          for (int index = 0; index < members.size(); index++) {
            assignment.set(unknowns, index, members.get(index).valueAt(values));
          }
        });
  }

  /** Returns a name for each variable that stands for an unknown or a function's result. */
  public Map<Integer, String> names() {
    Map<Integer, String> names = new HashMap<>();
    for (FamilyVariables family : families.values()) {
      Unknowns unknowns = family.unknowns();
      for (int k = 0; k < family.usedCount(); k++) {
        String index = unknowns.size() == 1 ? "" : "[" + family.usedIndex(k) + "]";
        names.put(family.usedVariable(k), unknowns.name() + index);
      }
    }
    results.forEach((call, result) -> names.put(result, call.function.name() + "#" + result));
    return names;
  }
}
