/** Bound propagation over guarded linear rows whose sums fit a long. */
package dev.modata.solver.internal.theory.linear;
