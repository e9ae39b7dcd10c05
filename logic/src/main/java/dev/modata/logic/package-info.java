/**
 * Δ, the logic of linear arithmetic with tables, as immutable typed trees. Build a {@link
 * dev.modata.logic.Problem} from {@link dev.modata.logic.Term}s, {@link dev.modata.logic.Table}s
 * and {@link dev.modata.logic.Formula}s. A tree that is ill-typed is refused where it is built,
 * with an {@link java.lang.IllegalArgumentException}.
 */
package dev.modata.logic;
