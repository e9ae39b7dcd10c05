/**
 * The conflict-driven search. Narrow integers and Booleans share one trail of bounds; clauses,
 * linear rows, the LP and every other {@link dev.modata.solver.internal.search.Theory} tighten
 * them, and explain each step so that conflicts can be learned from.
 */
package dev.modata.solver.internal.search;
