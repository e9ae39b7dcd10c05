/**
 * Makes a flat model smaller before the search: bounds are tightened, equal variables merged, table
 * rows that cannot matter dropped, symmetric slots ordered, and independent parts split. All of it
 * is exact, and keeps at least one best solution.
 */
package dev.modata.solver.internal.presolve;
