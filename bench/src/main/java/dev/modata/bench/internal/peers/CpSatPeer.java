package dev.modata.bench.internal.peers;

import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpModelProto;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.util.Domain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** CP-SAT, with guards as enforcement literals and a choice from one column as a domain. */
final class CpSatPeer {
  private CpSatPeer() {}

  static Supplier<Verdict> prepare(PeerModel model, int threads) {
    CpModel target = new CpModel();
    CpModelProto.Builder proto = target.getBuilder();
    List<PeerModel.Choice> wide = new ArrayList<>();
    for (PeerModel.Choice choice : model.choices) {
      if (choice.witness().length > 1) {
        wide.add(choice);
      } else {
        long[] cells = Arrays.stream(choice.rows()).mapToLong(row -> row[0]).toArray();
        long[] domain = Domain.fromValues(cells).flattenedIntervals();
        model.reserve(domain.length);
        add(proto, choice.guard(), PeerSum.of(choice.witness()), domain);
      }
    }
    model.expand(wide);
    for (int v = 0; v < model.lows.size(); v++) {
      proto
          .addVariablesBuilder()
          .addDomain(model.lows.getLong(v))
          .addDomain(model.highs.getLong(v));
    }
    model.linears.forEach(row -> add(proto, row.guard(), row.sum(), row.low(), row.high()));
    for (int[] clause : model.clauses) {
      Arrays.stream(clause).forEach(proto.addConstraintsBuilder().getBoolOrBuilder()::addLiterals);
    }
    PeerSum objective = model.objective == null ? new PeerSum() : model.objective;
    for (int i = 0; i < objective.size(); i++) {
      long coefficient = model.maximizes ? -objective.coefficient(i) : objective.coefficient(i);
      proto.getObjectiveBuilder().addVars(objective.variable(i)).addCoeffs(coefficient);
    }
    return () -> {
      CpSolver solver = new CpSolver();
      solver.getParameters().setNumWorkers(threads);
      if (objective.size() > 0) {
        // With few workers, none would otherwise build the full relaxation.
        solver.getParameters().setLinearizationLevel(2).addExtraSubsolvers("max_lp");
      }
      return switch (solver.solve(target)) {
        case OPTIMAL -> model.solved(objective.valueAt(solver.response()::getSolution));
        case INFEASIBLE -> Verdict.INFEASIBLE;
        case MODEL_INVALID -> throw new IllegalStateException(target.validate());
        default -> Verdict.UNKNOWN;
      };
    };
  }

  private static void add(CpModelProto.Builder proto, int guard, PeerSum sum, long... domain) {
    var constraint = proto.addConstraintsBuilder();
    if (guard != PeerModel.ALWAYS) {
      constraint.addEnforcementLiteral(guard);
    }
    var linear = constraint.getLinearBuilder();
    Arrays.stream(domain).forEach(linear::addDomain);
    for (int i = 0; i < sum.size(); i++) {
      linear.addVars(sum.variable(i)).addCoeffs(sum.coefficient(i));
    }
  }
}
