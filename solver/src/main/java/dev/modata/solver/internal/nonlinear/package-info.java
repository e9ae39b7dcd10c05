/**
 * Gives products, quotients and roots their meaning: by linear constraints where a factor is
 * bounded, by a series of solves for a best ratio, and else as curves for {@code convex}.
 */
package dev.modata.solver.internal.nonlinear;
