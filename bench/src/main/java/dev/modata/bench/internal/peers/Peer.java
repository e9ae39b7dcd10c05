package dev.modata.bench.internal.peers;

import com.google.ortools.Loader;
import com.google.ortools.linearsolver.MPModelRequest.SolverType;
import java.util.Locale;
import java.util.function.Supplier;

/** The other solvers. */
public enum Peer {
  Z3,
  CVC5,
  CP_SAT,
  SCIP,
  HIGHS;

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public PeerModel newModel() {
    return new PeerModel(this == Z3 || this == CVC5);
  }

  /** Lowers the model to the solver's own form, and returns the call that solves it. */
  public Supplier<Verdict> prepare(PeerModel model, int threads) {
    if (!model.isForSmt()) {
      Loader.loadNativeLibraries();
    }
    return switch (this) {
      case Z3 -> SmtPeers.z3(model);
      case CVC5 -> SmtPeers.cvc5(model);
      case CP_SAT -> CpSatPeer.prepare(model, threads);
      case SCIP ->
          MipPeers.prepare(model, SolverType.SCIP_MIXED_INTEGER_PROGRAMMING, "limits/gap = 0");
      case HIGHS ->
          MipPeers.prepare(
              model,
              model.amounts.cardinality() == model.lows.size()
                  ? SolverType.HIGHS_LINEAR_PROGRAMMING
                  : SolverType.HIGHS_MIXED_INTEGER_PROGRAMMING,
              "output_flag=false\nmip_rel_gap=0\nthreads=" + threads);
    };
  }
}
