package dev.modata.solver.internal.patterns;

import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import java.util.List;

/**
 * Colours variables and rows so that those which a symmetry can swap have one colour, by hashing
 * each with its neighbours until no colour splits. It is only a guess at what is alike: groups are
 * compared term by term afterwards.
 */
final class Likeness {
  private static final int MOST_ROUNDS = 8; // Later rounds only tell the links of chains apart.

  final long[] variables;
  final long[] rows;

  Likeness(Model model, LinearForm cost, List<PlainRow> all) {
    variables = new long[model.variableCount()];
    rows = new long[all.size()];
    Arrays.setAll(variables, v -> mix(model.narrowLow(v), model.narrowHigh(v)));
    spread(cost, 1, variables);
    int colours = 0;
    for (int round = 0; round < MOST_ROUNDS && sizes(variables).size() > colours; round++) {
      colours = sizes(variables).size();
      Arrays.setAll(rows, i -> colour(all.get(i)));
      Arrays.setAll(variables, v -> mix(variables[v], 1));
      for (int i = 0; i < rows.length; i++) {
        spread(all.get(i).form(), rows[i], variables);
      }
    }
  }

  private long colour(PlainRow row) {
    LinearForm form = row.form();
    long colour = mix(form.offset().hashCode(), row.isEquation() ? 1 : 2);
    for (int i = 0; i < form.size(); i++) {
      colour += mix(variables[form.variables()[i]], form.coefficients()[i].hashCode());
    }
    return colour;
  }

  private static void spread(LinearForm form, long colour, long[] to) {
    for (int i = 0; i < form.size(); i++) {
      to[form.variables()[i]] += mix(colour, form.coefficients()[i].hashCode());
    }
  }

  private static long mix(long first, long second) {
    return HashCommon.murmurHash3(HashCommon.murmurHash3(first + 1) + second);
  }

  /** Returns how many have each colour. */
  static Long2IntOpenHashMap sizes(long[] colours) {
    Long2IntOpenHashMap sizes = new Long2IntOpenHashMap();
    for (long colour : colours) {
      sizes.addTo(colour, 1);
    }
    return sizes;
  }
}
