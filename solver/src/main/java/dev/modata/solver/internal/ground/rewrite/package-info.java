/** Equivalences on the normal form, which bring it to shapes that ground better. */
package dev.modata.solver.internal.ground.rewrite;
