package dev.modata.ortools.internal;

import static java.util.Objects.requireNonNull;

import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpModelProto;
import com.google.ortools.sat.LinearConstraintProto;
import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Machines;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Rows;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a model that {@link Suitability} accepts for CP-SAT. Its variables keep their numbers. */
final class Encoding {
  /** Beyond every sum, so a side that is further out can be moved here. */
  private static final long FAR = 4 * Suitability.RANGE;

  private final Model model;
  private final CpModel target = new CpModel();
  private final CpModelProto.Builder proto = target.getBuilder();

  private Encoding(Model model) {
    this.model = model;
  }

  /** The objective, less its offset, must be at most the ceiling if there is one. */
  static CpModel of(
      Model model, List<Map<Machines.Task, Long>> machines, @Nullable Rational ceiling) {
    Encoding encoding = new Encoding(model);
    for (int v = 0; v < model.variableCount(); v++) {
      encoding.proto.addVariablesBuilder().addDomain(encoding.low(v)).addDomain(encoding.high(v));
    }
    model.constraints().forEach(encoding::add);
    machines.forEach(encoding::addMachine);
    Objective objective = model.objective();
    if (objective != null) {
      var sum = encoding.proto.getObjectiveBuilder().setOffset(objective.offset().doubleValue());
      for (int i = 0; i < objective.variables().length; i++) {
        sum.addVars(objective.variables()[i])
            .addCoeffs(objective.coefficients()[i].longValueExact());
      }
      if (ceiling != null) {
        sum.addDomain(-FAR).addDomain(clamp(ceiling));
      }
    }
    return encoding.target;
  }

  private long low(int variable) {
    return requireNonNull(model.low(variable)).longValueExact();
  }

  private long high(int variable) {
    return requireNonNull(model.high(variable)).longValueExact();
  }

  private static long clamp(Rational side) {
    return side.max(Rational.of(-FAR)).min(Rational.of(FAR)).longValueExact();
  }

  private static int reference(int literal) {
    return Literals.isPositive(literal) ? Literals.variable(literal) : ~Literals.variable(literal);
  }

  private int newLiteral() {
    proto.addVariablesBuilder().addDomain(0).addDomain(1);
    return Literals.positive(proto.getVariablesCount() - 1);
  }

  private LinearConstraintProto.Builder linear(int guard, long low, long high) {
    var constraint = proto.addConstraintsBuilder();
    if (guard != Literals.TRUE) {
      constraint.addEnforcementLiteral(reference(guard));
    }
    boolean empty = low > high;
    return constraint.getLinearBuilder().addDomain(empty ? FAR : low).addDomain(empty ? FAR : high);
  }

  private void add(Constraint constraint) {
    if (constraint instanceof Constraint.Clause clause) {
      var any = proto.addConstraintsBuilder().getBoolOrBuilder();
      for (int literal : clause.literals()) {
        any.addLiterals(reference(literal));
      }
    } else if (constraint instanceof Constraint.Linear row) {
      Rational low = row.low();
      Rational high = row.high();
      var sum =
          linear(row.guard(), low == null ? -FAR : clamp(low), high == null ? FAR : clamp(high));
      for (int i = 0; i < row.variables().length; i++) {
        sum.addVars(row.variables()[i]).addCoeffs(row.coefficients()[i].longValueExact());
      }
    } else if (constraint instanceof Constraint.AllDifferent different) {
      add(different);
    } else {
      add((Constraint.Membership) constraint);
    }
  }

  private void add(Constraint.AllDifferent different) {
    var all = proto.addConstraintsBuilder().getAllDiffBuilder();
    List<Long> free = new ArrayList<>();
    long from = -FAR;
    for (long taken : different.taken()) {
      if (taken >= from && taken < FAR) {
        free.addAll(taken > from ? List.of(from, taken - 1) : List.of());
        from = taken + 1;
      }
    }
    free.addAll(List.of(from, FAR));
    for (int variable : different.variables()) {
      all.addExprsBuilder().addVars(variable).addCoeffs(1);
      proto
          .addConstraintsBuilder()
          .getLinearBuilder()
          .addVars(variable)
          .addCoeffs(1)
          .addAllDomain(free);
    }
  }

  /** The pairs stay in the model. This only lets CP-SAT reason about all of them at once. */
  private void addMachine(Map<Machines.Task, Long> tasks) {
    var apart = proto.addConstraintsBuilder().getNoOverlapBuilder();
    tasks.forEach(
        (task, length) -> {
          int start = task.start();
          apart.addIntervals(proto.getConstraintsCount());
          var constraint = proto.addConstraintsBuilder();
          if (task.present() != Literals.TRUE) {
            constraint.addEnforcementLiteral(reference(task.present()));
          }
          var interval = constraint.getIntervalBuilder();
          interval.getStartBuilder().addVars(start).addCoeffs(1);
          interval.getSizeBuilder().setOffset(length);
          interval.getEndBuilder().addVars(start).addCoeffs(1).setOffset(length);
        });
  }

  /** One 0/1 variable chooses each row. Sums over them keep the relaxation at the rows' hull. */
  private void add(Constraint.Membership membership) {
    int[] witness = membership.witness();
    Rows rows = membership.rows();
    var one = proto.addConstraintsBuilder().getExactlyOneBuilder();
    one.addLiterals(reference(Literals.not(membership.guard())));
    int known = membership.symbolicRows().length == 0 ? membership.guard() : newLiteral();
    Map<Integer, Integer> choices = new LinkedHashMap<>();
    for (int row = 0; row < rows.size(); row++) {
      if (isInBounds(witness, rows, row)) {
        choices.put(row, newLiteral());
      }
    }
    if (membership.symbolicRows().length > 0) {
      one.addLiterals(reference(known));
      for (Constraint.SymbolicRow row : membership.symbolicRows()) {
        one.addLiterals(reference(choose(witness, row)));
      }
      one = proto.addConstraintsBuilder().getExactlyOneBuilder();
      one.addLiterals(reference(Literals.not(known)));
    }
    for (int choice : choices.values()) {
      one.addLiterals(reference(choice));
    }
    for (int j = 0; j < witness.length; j++) {
      long base = low(witness[j]);
      var sum = linear(known, base, base).addVars(witness[j]).addCoeffs(1);
      long[] cells = rows.column(j);
      choices.forEach((row, choice) -> sum.addVars(reference(choice)).addCoeffs(base - cells[row]));
    }
  }

  private boolean isInBounds(int[] witness, Rows rows, int row) {
    for (int j = 0; j < witness.length; j++) {
      if (rows.column(j)[row] < low(witness[j]) || rows.column(j)[row] > high(witness[j])) {
        return false;
      }
    }
    return true;
  }

  private int choose(int[] witness, Constraint.SymbolicRow row) {
    int choice = newLiteral();
    for (int j = 0; j < witness.length; j++) {
      long offset = clamp(Rational.of(row.offsets()[j]));
      var difference = linear(choice, offset, offset);
      if (witness[j] != row.variables()[j]) {
        difference.addVars(witness[j]).addCoeffs(1).addVars(row.variables()[j]).addCoeffs(-1);
      }
    }
    return choice;
  }
}
