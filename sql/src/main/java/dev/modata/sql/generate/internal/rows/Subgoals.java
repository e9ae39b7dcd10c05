package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.rows.Subgoal.All;
import dev.modata.sql.generate.internal.rows.Subgoal.Any;
import dev.modata.sql.generate.internal.rows.Subgoal.Move;
import dev.modata.sql.generate.internal.rows.Subgoal.Test;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.generate.internal.terms.RowTerm;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Makes goals from conditions. */
final class Subgoals {
  private static final Map<String, String> OPPOSITE =
      Map.of("=", "<>", "<>", "=", "<", ">=", ">=", "<", ">", "<=", "<=", ">");

  private final Probes probes;

  Subgoals(Probes probes) {
    this.probes = probes;
  }

  Subgoal of(RowTerm condition) {
    return goal(condition, true, false);
  }

  private Subgoal goal(RowTerm term, boolean wanted, boolean strict) {
    List<RowTerm> args = term.args();
    if (term.columns().isEmpty()) {
      Optional<String> value =
          term.is("constant") ? Optional.ofNullable(term.literal()) : probes.constant(term.sql());
      boolean holds = value.map(truth -> truth.equals("true") == wanted).orElse(!strict);
      return holds ? new All(List.of()) : new Any(List.of());
    } else if (term.is("and") || term.is("or")) {
      List<Subgoal> goals = args.stream().map(arg -> goal(arg, wanted, strict)).toList();
      return term.is("and") == wanted ? new All(goals) : any(goals);
    } else if (term.is("not") || term.is("same")) {
      return goal(args.get(0), wanted != term.is("not"), strict);
    } else if (term.is("is true")) {
      return goal(args.get(0), wanted, wanted);
    } else if (term.is("case")) {
      return branches(args, wanted, strict);
    } else if (term.op().matches("=|<>|distinct")
        && args.get(0).type().family() == Family.BOOLEAN) {
      boolean same = term.is("=") == wanted;
      return any(
          List.of(
              both(goal(args.get(0), true, strict), goal(args.get(1), same, strict)),
              both(goal(args.get(0), false, strict), goal(args.get(1), !same, strict))));
    }
    return new Test(
        probes.add(term.sql(), term.columns()),
        wanted,
        strict,
        term.columns(),
        moves(term, wanted, strict));
  }

  private static Subgoal both(Subgoal first, Subgoal second) {
    return isImpossible(first)
        ? first
        : isImpossible(second) ? second : new All(List.of(first, second));
  }

  private static boolean isImpossible(Subgoal goal) {
    return goal instanceof Any any && any.goals().isEmpty();
  }

  private static Subgoal any(List<Subgoal> goals) {
    List<Subgoal> possible = goals.stream().filter(goal -> !isImpossible(goal)).toList();
    return possible.size() == 1 ? possible.get(0) : new Any(possible);
  }

  private Subgoal branches(List<RowTerm> args, boolean wanted, boolean strict) {
    List<Subgoal> branches = new ArrayList<>();
    List<Subgoal> passedOver = new ArrayList<>();
    for (int i = 0; i + 1 < args.size(); i += 2) {
      Subgoal taken = both(goal(args.get(i), true, true), goal(args.get(i + 1), wanted, strict));
      branches.add(both(new All(List.copyOf(passedOver)), taken));
      passedOver.add(goal(args.get(i), false, false));
    }
    branches.add(both(new All(passedOver), goal(args.get(args.size() - 1), wanted, strict)));
    return any(branches);
  }

  private List<Move> moves(RowTerm term, boolean wanted, boolean strict) {
    Moves moves = new Moves(probes);
    switch (term.op()) {
      case "column" -> moves.fixed(term, allowed -> allowed.oneOf(List.of(String.valueOf(wanted))));
      case "is null" -> moves.fixed(term.arg(0), allowed -> allowed.requireNull(wanted));
      case "in" -> moves.among(term.arg(0), term.args().subList(1, term.args().size()), wanted);
      case "distinct" -> moves.compare(term.arg(0), wanted ? "<>" : "=", term.arg(1));
      case "match", "has key", "within" -> {
        if (wanted) {
          moves.shape(term);
        }
      }
      default -> {
        String opposite = OPPOSITE.get(term.op());
        if (opposite != null) {
          moves.compare(term.arg(0), wanted ? term.op() : opposite, term.arg(1));
        }
      }
    }
    if (strict && !term.op().matches("is null|distinct")) {
      moves.requirePresent();
    }
    return moves.list();
  }
}
