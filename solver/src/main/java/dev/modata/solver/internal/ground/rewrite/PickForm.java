package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.NormalProblem;
import java.util.function.Consumer;

/**
 * A problem over other unknowns that has the same optima.
 *
 * @param lift adds the original unknowns to a solution
 */
public record PickForm(NormalProblem problem, Consumer<Assignment> lift) {}
