package dev.modata.bench.internal.peers;

import com.google.ortools.linearsolver.MPConstraintProto;
import com.google.ortools.linearsolver.MPModelProto;
import com.google.ortools.linearsolver.MPModelRequest;
import com.google.ortools.linearsolver.MPSolutionResponse;
import com.google.ortools.linearsolver.MPSolver;
import dev.modata.bench.internal.peers.PeerModel.Linear;
import java.math.BigDecimal;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;

/** SCIP and HiGHS, with each guard as the least big-M that the bounds allow. */
final class MipPeers {
  private static final double OPEN = Double.POSITIVE_INFINITY;

  private final PeerModel model;
  private final MPModelProto.Builder proto = MPModelProto.newBuilder();

  private MipPeers(PeerModel model) {
    this.model = model;
  }

  static Supplier<Verdict> prepare(
      PeerModel model, MPModelRequest.SolverType type, String settings) {
    MipPeers peer = new MipPeers(model);
    MPModelRequest request =
        MPModelRequest.newBuilder()
            .setModel(peer.lower())
            .setSolverType(type)
            .setSolverSpecificParameters(settings)
            .build();
    return () -> peer.verdict(MPSolver.solveWithProto(request));
  }

  private MPModelProto.Builder lower() {
    model.expand(model.choices);
    for (int[] clause : model.clauses) {
      model.linears.add(new Linear(PeerModel.ALWAYS, PeerSum.of(clause), 1, PeerModel.NO_HIGH));
    }
    for (int v = 0; v < model.lows.size(); v++) {
      proto
          .addVariableBuilder()
          .setIsInteger(!model.amounts.get(v))
          .setLowerBound((double) model.lows.getLong(v))
          .setUpperBound(
              model.highs.getLong(v) == PeerModel.NO_HIGH ? OPEN : (double) model.highs.getLong(v));
    }
    model.linears.forEach(this::add);
    PeerSum objective = model.objective;
    for (int i = 0; objective != null && i < objective.size(); i++) {
      proto
          .getVariableBuilder(objective.variable(i))
          .setObjectiveCoefficient(objective.coefficient(i) / Math.pow(10, model.decimals));
    }
    return proto.setMaximize(model.maximizes);
  }

  private void add(Linear linear) {
    PeerSum sum = linear.sum();
    double low = linear.low() == PeerModel.NO_LOW ? -OPEN : (double) linear.low();
    double high = linear.high() == PeerModel.NO_HIGH ? OPEN : (double) linear.high();
    if (linear.guard() == PeerModel.ALWAYS) {
      row(sum, low, high);
      return;
    }
    // With the guard off, no flag of a choice is set, so flags need not widen the range.
    double least = 0;
    double most = 0;
    for (int i = 0; i < sum.size(); i++) {
      int variable = sum.variable(i);
      if (!model.flags.get(variable)) {
        double atLow = (double) sum.coefficient(i) * model.lows.getLong(variable);
        double atHigh = (double) sum.coefficient(i) * model.highs.getLong(variable);
        least += Math.min(atLow, atHigh);
        most += Math.max(atLow, atHigh);
      }
    }
    if (low > -OPEN) {
      row(sum, least, OPEN).addVarIndex(linear.guard()).addCoefficient(least - low);
    }
    if (high < OPEN) {
      row(sum, -OPEN, most).addVarIndex(linear.guard()).addCoefficient(most - high);
    }
  }

  private MPConstraintProto.Builder row(PeerSum sum, double low, double high) {
    var row = proto.addConstraintBuilder().setLowerBound(low).setUpperBound(high);
    for (int i = 0; i < sum.size(); i++) {
      row.addVarIndex(sum.variable(i)).addCoefficient((double) sum.coefficient(i));
    }
    return row;
  }

  private Verdict verdict(MPSolutionResponse response) {
    return switch (response.getStatus()) {
      // With amounts there is nothing to round to, so the answer is taken within its tolerances.
      case MPSOLVER_OPTIMAL ->
          model.amounts.isEmpty()
              ? checked(v -> Math.round(response.getVariableValue(v)))
              : new Verdict(
                  "optimal", BigDecimal.valueOf(response.getObjectiveValue()).toPlainString());
      case MPSOLVER_INFEASIBLE -> Verdict.INFEASIBLE;
      default -> throw new IllegalStateException(response.getStatus() + response.getStatusStr());
    };
  }

  /** These solvers accept a small violation, so their solution may be none once it is rounded. */
  private Verdict checked(IntToLongFunction values) {
    for (Linear linear : model.linears) {
      long value = linear.sum().valueAt(values);
      boolean binds = linear.guard() == PeerModel.ALWAYS || values.applyAsLong(linear.guard()) == 1;
      if (binds && (value < linear.low() || value > linear.high())) {
        return new Verdict("inexact", "");
      }
    }
    return model.solved(model.objective == null ? 0 : model.objective.valueAt(values));
  }
}
