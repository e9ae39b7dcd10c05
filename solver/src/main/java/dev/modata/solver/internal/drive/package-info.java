/**
 * The way from a problem in normal form to its answer, and the facade that other modules call.
 * {@code Driver} grounds it, and passes each flat model through presolve, pricing and the search.
 */
package dev.modata.solver.internal.drive;
