/**
 * Exact linear arithmetic for what the trail cannot hold: reals, integers that are unbounded or
 * beyond 2^60, and sums that could overflow. A simplex over fractions decides the relaxation, and
 * {@code IntegerSearch} moves it to whole numbers.
 */
package dev.modata.solver.internal.theory.exact;
