/**
 * The simplex method in floating point. Its answers are advice: callers derive again, in exact or
 * safely rounded arithmetic, whatever they deduce from it.
 */
package dev.modata.solver.internal.lp;
