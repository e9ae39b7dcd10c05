/**
 * Branch-and-cut for linear models with reals. Nodes are closed by safe bounds, and solutions are
 * exact vertices of the model itself, with its integers fixed.
 */
package dev.modata.solver.internal.mixed;
