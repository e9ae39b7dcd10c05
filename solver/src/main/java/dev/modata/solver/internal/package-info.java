/**
 * The way from a problem in normal form to its answer. {@link dev.modata.solver.internal.Driver}
 * grounds it, and passes each flat model through presolve, pricing and the search.
 */
package dev.modata.solver.internal;
