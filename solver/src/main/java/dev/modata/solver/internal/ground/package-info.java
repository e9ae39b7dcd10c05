/**
 * Decomposes the normal form into a flat model, leaving rows in their tables wherever it can.
 *
 * <p>{@link dev.modata.solver.internal.ground.Grounding} is the way in. {@code Terms} walks
 * arithmetic and connectives into a {@code Circuit}. {@code Scans} takes each comprehension and
 * picks a method for it: a lookup, a witness row, a pool, a box, a lazy universal, or a loop.
 */
package dev.modata.solver.internal.ground;
