/**
 * Groups that are alike but for their names, such as bins, rolls or tables. A search over each row
 * and group meets every renaming of a solution, and its LP spreads each row thinly over all groups.
 * Here the model counts how often each <i>pattern</i>, one way to fill a group, is used (Dantzig
 * and Wolfe; Gilmore and Gomory).
 */
package dev.modata.solver.internal.patterns;
