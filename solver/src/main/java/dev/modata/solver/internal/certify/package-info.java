/**
 * Exact answers to linear programs. The floating simplex proposes a basis; its equations are solved
 * in integers, and the optimum, the contradiction or the ray is checked against the program.
 */
package dev.modata.solver.internal.certify;
