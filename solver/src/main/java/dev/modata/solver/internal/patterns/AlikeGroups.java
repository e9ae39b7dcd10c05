package dev.modata.solver.internal.patterns;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Components;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A relaxation of a model, as groups that share no variable and the rows that link them. It leaves
 * out what tells groups apart by name: the keys that number them, and all that reads a key. So its
 * bounds hold for the model, and its solutions must be checked against the model.
 *
 * @param kinds those of groups, and last one that holds all the other variables
 */
record AlikeGroups(List<GroupKind> kinds, List<PlainRow> links, LinearForm cost) {
  private static final int MOST_TERMS = 1_000_000; // Finding groups takes a dozen passes over them.
  private static final int MOST_LINKS = 1_000; // With more, patterns converge too slowly.
  private static final int MOST_KINDS = 20; // Each is priced in every round.

  /** A group without a twin gains from patterns only if its LP is weak, as under many rows. */
  private static final int LEAST_ROWS_ALONE = 8;

  private static final int MOST_GUESSES = 4; // The number of groups is among the smallest classes.

  /**
   * Returns null unless most of the model's variables are in groups that have a twin, or many rows.
   */
  static @Nullable AlikeGroups of(Model model) {
    if (!IntStream.range(0, model.variableCount()).allMatch(model::isNarrow)) {
      return null;
    }
    List<PlainRow> rows = new ArrayList<>();
    long terms = 0;
    for (Constraint constraint : model.constraints()) {
      for (PlainRow row :
          Objects.requireNonNullElse(PlainRow.of(constraint, model), List.<PlainRow>of())) {
        rows.add(row);
        terms += row.form().size();
      }
      if (terms > MOST_TERMS) {
        return null;
      }
    }
    return new Finder(model, rows).find();
  }

  private static final class Finder {
    private final Model model;
    private final List<PlainRow> rows;
    private final LinearForm cost;
    private final Likeness likeness;

    /** For a variable that chooses a key's value, how far that is above the lowest. */
    private final double[] ranks;

    /** Scratch: each variable's number within its group. */
    private final int[] places;

    Finder(Model model, List<PlainRow> rows) {
      this.model = model;
      this.rows = rows;
      Objective objective = model.objective();
      LinearForm.Builder sum = new LinearForm.Builder();
      for (int i = 0; objective != null && i < objective.variables().length; i++) {
        sum.add(objective.variables()[i], objective.coefficients()[i]);
      }
      cost = sum.add(objective == null ? Rational.ZERO : objective.offset()).build();
      ranks = new double[model.variableCount()];
      places = new int[model.variableCount()];
      rows.removeIf(row -> row.form().isConstant() || row.form().variables()[0] == 0);
      dropKeys();
      likeness = new Likeness(model, cost, rows);
    }

    private void dropKeys() {
      int[] choiceOf = new int[model.variableCount()];
      for (int i = 0; i < rows.size(); i++) {
        for (int variable :
            rows.get(i).choosesOne(model) ? rows.get(i).form().variables() : new int[0]) {
          choiceOf[variable] = i + 1;
        }
      }
      BitSet keys = new BitSet();
      rows.removeIf(row -> numbersAChoice(row, choiceOf, keys));
      rows.removeIf(row -> Arrays.stream(row.form().variables()).anyMatch(keys::get));
    }

    /** Tells whether a row weighs the options of one choice differently, and notes its key. */
    private boolean numbersAChoice(PlainRow row, int[] choiceOf, BitSet keys) {
      int[] variables = row.form().variables();
      int choice = 0;
      int key = 0;
      Set<Rational> weights = new HashSet<>();
      for (int i = 0; i < variables.length; i++) {
        int own = choiceOf[variables[i]];
        if (own == 0
            ? key != 0
            : (choice != 0 && choice != own) || !weights.add(row.form().coefficients()[i])) {
          return false;
        }
        key = own == 0 ? variables[i] : key;
        choice = own == 0 ? choice : own;
      }
      if (weights.size() < 2 && (weights.isEmpty() || key == 0 || !row.isEquation())) {
        return false;
      }
      for (int i = 0; i < variables.length; i++) {
        ranks[variables[i]] = Math.abs(row.form().coefficients()[i].doubleValue());
      }
      keys.set(key, key != 0 && row.isEquation());
      return true;
    }

    /** Each group has its own copy of its rows, so a row with too few twins must link groups. */
    @Nullable AlikeGroups find() {
      Long2IntOpenHashMap twins = Likeness.sizes(likeness.rows);
      // Where only the items' choices link them, groups need not be alike to be found.
      AlikeGroups found = split(i -> false, true);
      found = found == null ? split(i -> twins.get(likeness.rows[i]) == 1, false) : found;
      for (int count :
          twins
              .values()
              .intStream()
              .filter(n -> n > 1)
              .distinct()
              .sorted()
              .limit(MOST_GUESSES)
              .toArray()) {
        AlikeGroups other =
            found != null ? null : split(i -> twins.get(likeness.rows[i]) % count != 0, false);
        found = other == null ? found : other;
      }
      return found;
    }

    private @Nullable AlikeGroups split(IntPredicate isRare, boolean mayBeAlone) {
      List<PlainRow> links = new ArrayList<>();
      List<PlainRow> inner = new ArrayList<>();
      for (int i = 0; i < rows.size(); i++) {
        (isRare.test(i) || rows.get(i).choosesOne(model) ? links : inner).add(rows.get(i));
      }
      if (links.isEmpty() || links.size() > MOST_LINKS) {
        return null;
      }
      List<Group> groups = groups(inner, links);
      Map<List<Object>, List<Group>> alike = new LinkedHashMap<>();
      groups.forEach(
          group -> alike.computeIfAbsent(group.shape(), key -> new ArrayList<>()).add(group));
      List<GroupKind> kinds = new ArrayList<>();
      Group others = new Group();
      int inTwins = 0;
      for (List<Group> twins : alike.values()) {
        boolean isPart = 2 * twins.get(0).terms.size() < model.variableCount();
        if (twins.get(0).rows.size()
            >= (twins.size() > 1
                ? 1
                : mayBeAlone && isPart ? LEAST_ROWS_ALONE : Integer.MAX_VALUE)) {
          twins.sort(Comparator.comparingDouble(Group::rank));
          kinds.add(twins.get(0).kind(twins, links.size(), true));
          inTwins += twins.size() * twins.get(0).terms.size();
        } else {
          twins.forEach(others::addAll);
        }
      }
      kinds.add(others.kind(List.of(others), links.size(), false));
      return inTwins > others.terms.size() && kinds.size() <= MOST_KINDS
          ? new AlikeGroups(kinds, links, cost)
          : null;
    }

    private List<Group> groups(List<PlainRow> inner, List<PlainRow> links) {
      Term[] terms = new Term[model.variableCount()];
      Arrays.setAll(terms, variable -> new Term(variable, new TreeMap<>()));
      for (int link = -1; link < links.size(); link++) {
        LinearForm form = link < 0 ? cost : links.get(link).form();
        for (int i = 0; i < form.size(); i++) {
          terms[form.variables()[i]].weights.put(link, form.coefficients()[i]);
        }
      }
      Components components = new Components(terms.length);
      inner.forEach(
          row ->
              Arrays.stream(row.form().variables())
                  .forEach(v -> components.join(v, row.form().variables()[0])));
      Map<Integer, Group> groups = new LinkedHashMap<>();
      for (PlainRow row : inner) {
        groups
            .computeIfAbsent(components.find(row.form().variables()[0]), root -> new Group())
            .rows
            .add(row);
      }
      for (Term term : terms) {
        if (!term.weights.isEmpty() || groups.containsKey(components.find(term.variable))) {
          groups
              .computeIfAbsent(components.find(term.variable), root -> new Group())
              .terms
              .add(term);
        }
      }
      Comparator<Term> byRole =
          Comparator.<Term>comparingLong(term -> likeness.variables[term.variable])
              .thenComparingInt(term -> term.weights.hashCode());
      groups.values().forEach(group -> group.terms.sort(byRole));
      return new ArrayList<>(groups.values());
    }

    /** A variable, and its weight in each link, where the cost is link -1. */
    private record Term(int variable, Map<Integer, Rational> weights) {}

    private final class Group {
      final List<Term> terms = new ArrayList<>();
      final List<PlainRow> rows = new ArrayList<>();

      void addAll(Group other) {
        terms.addAll(other.terms);
        rows.addAll(other.rows);
      }

      double rank() {
        return terms.stream().mapToDouble(term -> ranks[term.variable]).max().orElse(0);
      }

      int[] variables() {
        return IntStream.concat(IntStream.of(0), terms.stream().mapToInt(Term::variable)).toArray();
      }

      List<PlainRow> ownRows() {
        for (int i = 0; i < terms.size(); i++) {
          places[terms.get(i).variable] = i + 1;
        }
        return rows.stream().map(row -> row.renamed(places)).toList();
      }

      /** Returns what is equal exactly for groups that can trade their values. */
      List<Object> shape() {
        List<Object> shape = new ArrayList<>(List.of(new HashSet<>(ownRows())));
        for (Term term : terms) {
          shape.add(
              List.of(
                  model.narrowLow(term.variable), model.narrowHigh(term.variable), term.weights));
        }
        return shape;
      }

      GroupKind kind(List<Group> twins, int links, boolean isGroup) {
        Model bounds = new Model();
        List<LinearForm.Builder> sums =
            Stream.generate(LinearForm.Builder::new).limit(links + 1L).toList();
        for (Term term : terms) {
          int own =
              bounds.addInteger(model.narrowLow(term.variable), model.narrowHigh(term.variable));
          term.weights.forEach((link, weight) -> sums.get(link + 1).add(own, weight));
        }
        List<LinearForm> shares = sums.stream().skip(1).map(LinearForm.Builder::build).toList();
        return new GroupKind(
            bounds,
            ownRows(),
            sums.get(0).build(),
            shares,
            twins.stream().map(Group::variables).toList(),
            isGroup);
      }
    }
  }
}
