/** Methods that deal in single rows: a lookup by key, a witness, or a loop over each. */
package dev.modata.solver.internal.ground.row;
