/**
 * Models with convex squares. Floating point finds where the optimum lies; linear equations, solved
 * exactly, then give it, or exact tangents bound it where it is irrational.
 */
package dev.modata.solver.internal.convex;
