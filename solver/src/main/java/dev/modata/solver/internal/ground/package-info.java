/**
 * Decomposes the normal form into a flat model, leaving rows in their tables wherever it can.
 * {@code Grounding} is the way in. {@code TermGrounder} walks arithmetic and connectives, and gives
 * each comprehension to the first of the {@code ScanMethods} that fits.
 */
package dev.modata.solver.internal.ground;
