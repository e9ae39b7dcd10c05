package dev.modata.solver.internal.presolve;

import dev.modata.solver.internal.model.Components;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/** Splits a model into parts that share no variable and no function. */
final class Parts implements IntConsumer {
  private final Components components;

  /** The first variable of the constraint that is being linked, or 0. */
  private int anchor;

  private Parts(int variables) {
    components = new Components(variables);
  }

  @Override
  public void accept(int variable) {
    if (anchor == 0) {
      anchor = variable;
    } else if (variable != 0) {
      components.join(anchor, variable);
    }
  }

  /** Returns the parts, whose objectives have no offset; or none if the model is all one. */
  static List<Submodel> split(Model model) {
    Parts links = new Parts(model.variableCount());
    List<Constraint> constraints = model.constraints();
    int[] anchors = new int[constraints.size()];
    Int2IntOpenHashMap resultOfFunction = new Int2IntOpenHashMap();
    for (int i = 0; i < anchors.length; i++) {
      links.anchor = 0;
      constraints.get(i).forEachVariable(links);
      if (constraints.get(i) instanceof Constraint.Application application) {
        links.accept(resultOfFunction.get(application.function()));
        resultOfFunction.put(application.function(), links.anchor);
      }
      if (links.anchor == 0) {
        return List.of();
      }
      anchors[i] = links.anchor;
    }
    int[] partOf = new int[model.variableCount()];
    int count = 0;
    for (int variable = 1; variable < partOf.length; variable++) {
      int root = links.components.find(variable);
      partOf[variable] = root == variable ? count++ : partOf[root];
    }
    return count < 2 ? List.of() : build(model, count, partOf, anchors);
  }

  private static List<Submodel> build(Model model, int count, int[] partOf, int[] anchors) {
    int[] newNumbers = new int[partOf.length];
    List<Submodel> parts = new ArrayList<>();
    List<LinearForm.Builder> costs = new ArrayList<>();
    for (int part = 0; part < count; part++) {
      parts.add(new Submodel(model, newNumbers));
      costs.add(new LinearForm.Builder());
    }
    for (int variable = 1; variable < partOf.length; variable++) {
      parts.get(partOf[variable]).take(variable);
    }
    for (int i = 0; i < anchors.length; i++) {
      parts.get(partOf[anchors[i]]).add(model.constraints().get(i));
    }
    Objective objective = model.objective();
    for (int i = 0; objective != null && i < objective.variables().length; i++) {
      int variable = objective.variables()[i];
      costs.get(partOf[variable]).add(variable, objective.coefficients()[i]);
    }
    for (int part = 0; part < count; part++) {
      LinearForm cost = costs.get(part).build();
      if (!cost.isConstant()) {
        parts.get(part).minimize(cost.variables(), cost.coefficients(), cost.offset());
      }
    }
    return parts;
  }
}
