package dev.modata.sql.internal.tree;

import dev.modata.sql.internal.tree.Scalar.Op;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Rebuilds a tree from the top down, working on a shared node once and keeping it shared. */
public abstract class Rewrite {
  private final Map<Scalar, Scalar> scalars = new HashMap<>();
  private final Map<Rel, Rel> rels = new HashMap<>();

  /** Returns a rewrite that puts expressions in the place of free columns. */
  public static Rewrite substitution(Map<Var, Scalar> values) {
    return new Rewrite() {
      @Override
      protected Scalar change(Scalar scalar) {
        if (scalar.is(Op.REF)) {
          return values.getOrDefault(scalar.column(), scalar);
        }
        return Collections.disjoint(values.keySet(), scalar.free()) ? scalar : descend(scalar);
      }

      @Override
      protected Rel change(Rel rel) {
        Map<Var, Scalar> read = new HashMap<>();
        rel.free().stream().filter(values::containsKey).forEach(v -> read.put(v, values.get(v)));
        if (read.isEmpty()) {
          return rel;
        }
        // A column that is bound again in there keeps its meaning.
        return (read.size() == values.size() ? this : substitution(read)).descend(rel);
      }
    };
  }

  /** Returns the nodes that pass a test, from anywhere in a tree but from none beneath another. */
  public static List<Scalar> find(List<Scalar> roots, Predicate<Scalar> test) {
    List<Scalar> found = new ArrayList<>();
    new Rewrite() {
      @Override
      protected Scalar change(Scalar scalar) {
        return test.test(scalar) && found.add(scalar) ? scalar : descend(scalar);
      }
    }.apply(roots);
    return found;
  }

  protected Scalar change(Scalar scalar) {
    return descend(scalar);
  }

  protected Rel change(Rel rel) {
    return descend(rel);
  }

  public final Scalar apply(Scalar scalar) {
    Scalar changed = scalars.get(scalar);
    if (changed == null) {
      changed = change(scalar);
      scalars.put(scalar, changed);
    }
    return changed;
  }

  public final Rel apply(Rel rel) {
    Rel changed = rels.get(rel);
    if (changed == null) {
      changed = change(rel);
      rels.put(rel, changed);
    }
    return changed;
  }

  public final List<Scalar> apply(List<Scalar> all) {
    List<Scalar> changed = new ArrayList<>(all.size());
    for (Scalar scalar : all) {
      changed.add(apply(scalar));
    }
    return changed;
  }

  protected final Scalar descend(Scalar scalar) {
    return scalar.with(apply(scalar.args()), scalar.hasRel() ? apply(scalar.rel()) : null);
  }

  protected final Rel descend(Rel rel) {
    List<Rel> inputs = new ArrayList<>();
    for (Rel input : rel.inputs()) {
      inputs.add(apply(input));
    }
    List<Scalar> changed = apply(rel.scalars());
    return inputs.equals(rel.inputs()) && changed.equals(rel.scalars())
        ? rel
        : rel.with(inputs, changed);
  }
}
