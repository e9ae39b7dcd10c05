package dev.modata.bench.internal.peers;

import com.microsoft.z3.Context;
import com.microsoft.z3.Native;
import io.github.cvc5.Command;
import io.github.cvc5.InputParser;
import io.github.cvc5.Solver;
import io.github.cvc5.TermManager;
import io.github.cvc5.modes.InputLanguage;
import java.util.function.Supplier;

/** Z3 and cvc5, on SMT-LIB text in which a choice of row is a disjunction. */
final class SmtPeers {
  private final PeerModel model;
  private final StringBuilder text = new StringBuilder();

  private SmtPeers(PeerModel model) {
    this.model = model;
  }

  static Supplier<Verdict> z3(PeerModel model) {
    String script = new SmtPeers(model).script();
    return () -> {
      try (Context context = new Context()) {
        Verdict verdict = verdict(model, Native.evalSmtlib2String(context.nCtx(), script));
        if (!verdict.status().equals("optimal")) {
          return verdict;
        }
        String value = Native.evalSmtlib2String(context.nCtx(), "(get-value (goal))");
        return model.solved(Long.parseLong(value.replaceAll("[^-\\d]", "")));
      }
    };
  }

  static Supplier<Verdict> cvc5(PeerModel model) {
    if (model.objective != null) {
      return () -> new Verdict("unsupported", "");
    }
    String script = "(set-logic QF_LIA)" + new SmtPeers(model).script();
    return () -> {
      Solver solver = new Solver(new TermManager());
      solver.setOption("incremental", "false");
      InputParser parser = new InputParser(solver);
      parser.setStringInput(InputLanguage.SMT_LIB_2_6, script, "model");
      String reply = "";
      for (Command command = parser.nextCommand();
          !command.isNull();
          command = parser.nextCommand()) {
        reply = command.invoke(solver, parser.getSymbolManager());
      }
      io.github.cvc5.Context.deletePointers();
      return verdict(model, reply);
    };
  }

  private static Verdict verdict(PeerModel model, String reply) {
    return switch (reply.strip()) {
      case "sat" -> model.solved(0);
      case "unsat" -> Verdict.INFEASIBLE;
      case "unknown" -> Verdict.UNKNOWN;
      default -> throw new IllegalStateException(reply);
    };
  }

  private String script() {
    model.reserveChoices(model.choices);
    for (int v = 0; v < model.lows.size(); v++) {
      text.append("(declare-const v").append(v).append(model.flags.get(v) ? " Bool)" : " Int)");
      if (!model.flags.get(v)) {
        write(
            new PeerModel.Linear(
                PeerModel.ALWAYS, PeerSum.of(v), model.lows.getLong(v), model.highs.getLong(v)));
      }
    }
    model.linears.forEach(this::write);
    model.choices.forEach(this::write);
    for (int[] clause : model.clauses) {
      text.append("(assert (or false");
      for (int flag : clause) {
        text.append(" v").append(flag);
      }
      text.append("))\n");
    }
    if (model.objective != null) {
      text.append("(declare-const goal Int)(assert (= goal ").append(term(model.objective));
      text.append(model.maximizes ? "))(maximize goal)" : "))(minimize goal)");
    }
    return text.append("(check-sat)").toString();
  }

  private void open(int guard) {
    text.append("(assert (=> ").append(guard == PeerModel.ALWAYS ? "true" : "v" + guard);
  }

  private void write(PeerModel.Linear linear) {
    open(linear.guard());
    text.append(linear.low() == linear.high() ? " (= " : " (<= ");
    text.append(linear.low() == PeerModel.NO_LOW ? "" : number(linear.low()) + " ");
    text.append(term(linear.sum()));
    boolean capped = linear.high() != PeerModel.NO_HIGH && linear.low() != linear.high();
    text.append(capped ? " " + number(linear.high()) : "").append(")))\n");
  }

  private void write(PeerModel.Choice choice) {
    open(choice.guard());
    text.append(" (or false false");
    for (long[] row : choice.rows()) {
      text.append(" (and true");
      for (int j = 0; j < row.length; j++) {
        text.append(" (= v")
            .append(choice.witness()[j])
            .append(' ')
            .append(number(row[j]))
            .append(')');
      }
      text.append(')');
    }
    text.append(")))\n");
  }

  private String term(PeerSum sum) {
    StringBuilder term = new StringBuilder("(+ 0");
    for (int i = 0; i < sum.size(); i++) {
      String factor = number(sum.coefficient(i));
      term.append(
          model.flags.get(sum.variable(i))
              ? " (ite v" + sum.variable(i) + " " + factor + " 0)"
              : " (* " + factor + " v" + sum.variable(i) + ")");
    }
    return term.append(sum.size() == 0 ? " 0)" : ")").toString();
  }

  private static String number(long value) {
    return value < 0 ? "(- " + -value + ")" : Long.toString(value);
  }
}
