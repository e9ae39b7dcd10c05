/**
 * A dual simplex in floating point. Its answers are advice: callers derive again, in exact
 * arithmetic, whatever they deduce from it.
 */
package dev.modata.solver.internal.lp;
