package dev.modata.solver.internal.convex;

import java.util.List;

/**
 * A variable that is at least a convex quadratic, or the root of one that is nowhere negative. No
 * row or cost gains from its being greater.
 */
public record Curve(int variable, List<WeightedProduct> terms, boolean root) {
  boolean isSquare() {
    return !root && terms.size() == 1 && terms.get(0).isConvexSquare();
  }
}
