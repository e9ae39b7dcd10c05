/** Solves Δ problems. Start at {@link dev.modata.solver.Solver}. */
package dev.modata.solver;
