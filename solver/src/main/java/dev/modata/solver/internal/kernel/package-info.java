/**
 * What every theory builds on: the trail of bounds, the reasons for them, clauses, and the order in
 * which theories wake. It knows no theory.
 */
package dev.modata.solver.internal.kernel;
