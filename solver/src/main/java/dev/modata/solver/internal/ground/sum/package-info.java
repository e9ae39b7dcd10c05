/** Methods that give a sum over many rows one variable, or none. */
package dev.modata.solver.internal.ground.sum;
