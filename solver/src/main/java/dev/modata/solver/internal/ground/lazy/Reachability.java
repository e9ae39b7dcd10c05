package dev.modata.solver.internal.ground.lazy;

import static dev.modata.solver.internal.model.Literals.not;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.NestedLoops;
import dev.modata.solver.internal.ground.state.Circuit;
import dev.modata.solver.internal.ground.state.Deferred;
import dev.modata.solver.internal.ground.state.OffenderSearch;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * That every wanted node is reached from the root over links that hold. A set of nodes without the
 * root that has a wanted one must be entered by a link. Those cuts say it all, and are added as
 * solutions break them: whole ones, and fractional ones by a maximum flow (Dantzig, Fulkerson and
 * Johnson, 1954).
 *
 * <p>The complete form gives each node a level, which rises along the link that supports it. It is
 * small but proves little, so it serves only where a model must stand alone, or rounds do not end.
 */
public final class Reachability implements Deferred {
  /** Past so many rounds, a solution in hand at a time limit is worth a slower search. */
  private static final int MOST_ROUNDS = 30;

  /** A fractional cut that is broken by less moves the bound too little. */
  private static final double LEAST_VIOLATION = 0.02;

  private static final int ROOT = 0;

  private final Workspace workspace;
  private final Circuit circuit;
  private final Map<Rational, Integer> numbers = new HashMap<>(Map.of(Rational.MINUS_ONE, ROOT));
  private final IntArrayList tails = new IntArrayList();
  private final IntArrayList heads = new IntArrayList();
  private final IntArrayList links = new IntArrayList();

  /** By node, the literal under which it is wanted, and the links that enter it. */
  private final IntArrayList wanted = IntArrayList.of(Literals.FALSE);

  private final List<IntArrayList> entering = new ArrayList<>(List.of(new IntArrayList()));

  /** By link, the literal that cuts count in its place. */
  private int[] used = {};

  private int guard;
  private int rounds;
  private boolean complete;

  private Reachability(Workspace workspace) {
    this.workspace = workspace;
    this.circuit = workspace.circuit;
  }

  /** Returns a literal that implies the condition. One that reads no table is written out whole. */
  public static int literal(Expr condition, Polarity polarity, Workspace workspace, Terms terms) {
    if (polarity.hasNegative()) {
      throw new IllegalArgumentException("reachability stands only where it must hold");
    }
    workspace.ledger.current().note("reachability", List.of());
    Reachability graph = new Reachability(workspace);
    NestedLoops loops =
        new NestedLoops(workspace.bindings, Expr::isKnown, workspace.calculator::value);
    for (Expr each : condition.args()) {
      loops.run(
          each,
          () -> {
            graph.add(
                terms.literal(each.where(), Polarity.BOTH),
                workspace.calculator.values(each.values()));
            return true;
          });
    }
    return workspace.circuit.literal(
        (guard, value) -> {
          if (value) {
            graph.require(guard, condition.scans());
          }
        });
  }

  private int node(Rational name) {
    return numbers.computeIfAbsent(
        name,
        unused -> {
          wanted.add(Literals.FALSE);
          entering.add(new IntArrayList());
          return wanted.size() - 1;
        });
  }

  private void add(int literal, List<Rational> tuple) {
    int first = node(tuple.get(0));
    int last = node(tuple.get(tuple.size() - 1));
    if (tuple.size() == 1) {
      wanted.set(first, circuit.or(wanted.getInt(first), literal));
    } else if (literal != Literals.FALSE && first != last) {
      entering.get(last).add(links.size());
      tails.add(first);
      heads.add(last);
      links.add(literal);
    }
  }

  private void require(int under, boolean lazily) {
    guard = under;
    links.forEach(link -> circuit.use(link, Polarity.BOTH));
    wanted.forEach(node -> circuit.use(node, Polarity.BOTH));
    used = oriented();
    if (lazily) {
      workspace.deferred.add(this);
    } else {
      widen();
    }
  }

  /**
   * A tree from the root takes a two-way link in one direction at most. So each direction gets a
   * literal of its own, and cuts on those are about twice as strong.
   */
  private int[] oriented() {
    int[] own = links.toIntArray();
    Map<List<Integer>, Integer> unpaired = new HashMap<>();
    for (int link = 0; link < own.length; link++) {
      int literal = own[link];
      Integer reverse =
          literal == Literals.TRUE
              ? null
              : unpaired.remove(List.of(literal, heads.getInt(link), tails.getInt(link)));
      if (reverse == null) {
        unpaired.put(List.of(literal, tails.getInt(link), heads.getInt(link)), link);
      } else {
        own[link] = workspace.model.addLiteral();
        own[reverse] = workspace.model.addLiteral();
        Linears.addZero(
            workspace.model,
            Literals.TRUE,
            LinearForm.literal(own[link])
                .plus(LinearForm.literal(own[reverse]))
                .minus(LinearForm.literal(literal)));
      }
    }
    return own;
  }

  @Override
  public void seed() {
    for (int node = 1; node < wanted.size(); node++) {
      BitSet alone = new BitSet();
      alone.set(node);
      enter(alone);
    }
  }

  /** Adds that a link enters a set, if any node in it is wanted. */
  private void enter(BitSet set) {
    IntArrayList inward = new IntArrayList();
    set.stream()
        .forEach(
            node ->
                entering
                    .get(node)
                    .forEach(
                        link -> {
                          if (!set.get(tails.getInt(link))) {
                            inward.add(used[link]);
                          }
                        }));
    int entered = circuit.or(inward.toIntArray());
    set.stream().forEach(node -> circuit.clause(guard, not(wanted.getInt(node)), entered));
  }

  @Override
  public boolean widen() {
    if (complete) {
      return false;
    }
    complete = true;
    int size = wanted.size();
    LinearForm[] levels = new LinearForm[size];
    int[] supported = new int[size];
    for (int node = 0; node < size; node++) {
      levels[node] =
          node == ROOT
              ? LinearForm.ZERO
              : LinearForm.variable(workspace.model.addInteger(1, size - 1L));
      supported[node] = node == ROOT ? Literals.TRUE : workspace.model.addLiteral();
    }
    for (int node = 1; node < size; node++) {
      IntArrayList supports = new IntArrayList();
      for (int link : entering.get(node).toIntArray()) {
        int tail = tails.getInt(link);
        supports.add(
            circuit.and(
                used[link],
                supported[tail],
                circuit.atMostZero(levels[tail].minus(levels[node]).plus(Rational.ONE))));
        workspace.countWork();
      }
      circuit.clause(guard, not(wanted.getInt(node)), supported[node]);
      circuit.clause(Literals.TRUE, not(supported[node]), circuit.or(supports.toIntArray()));
    }
    return true;
  }

  @Override
  public boolean isComplete() {
    return complete;
  }

  @Override
  public @Nullable Runnable repair(Solution solution, OffenderSearch search) {
    List<BitSet> sets =
        complete || !solution.holds(guard)
            ? List.of()
            : starved(links.toIntArray(), literal -> solution.holds(literal) ? 1 : 0);
    return sets.isEmpty()
        ? null
        : () -> {
          sets.forEach(this::enter);
          if (++rounds > MOST_ROUNDS) {
            widen();
          }
        };
  }

  @Override
  public boolean cutsFractions() {
    return !complete;
  }

  @Override
  public boolean cut(double[] values) {
    IntToDoubleFunction share =
        literal ->
            Literals.isPositive(literal)
                ? values[Literals.variable(literal)]
                : 1 - values[Literals.variable(literal)];
    List<BitSet> sets =
        complete || share.applyAsDouble(guard) < 1 - LEAST_VIOLATION
            ? List.of()
            : starved(used, share);
    sets.forEach(this::enter);
    return !sets.isEmpty();
  }

  /** Returns sets whose entering links have a smaller share, in all, than a wanted node in them. */
  private List<BitSet> starved(int[] literals, IntToDoubleFunction share) {
    FlowNetwork network = new FlowNetwork(wanted.size());
    for (int link = 0; link < links.size(); link++) {
      network.add(tails.getInt(link), heads.getInt(link), share.applyAsDouble(literals[link]));
    }
    List<BitSet> sets = new ArrayList<>();
    BitSet covered = new BitSet();
    for (int node = 1; node < wanted.size(); node++) {
      BitSet set =
          covered.get(node)
              ? null
              : network.cutOff(
                  ROOT, node, share.applyAsDouble(wanted.getInt(node)) - LEAST_VIOLATION);
      if (set != null) {
        sets.add(set);
        covered.or(set);
      }
    }
    return sets;
  }
}
