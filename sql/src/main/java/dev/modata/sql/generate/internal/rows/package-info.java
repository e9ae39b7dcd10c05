/**
 * Fills tables without the solver where it can: keys are constructed, the rest is drawn, and rows
 * that fail a check are drawn again with its comparisons as a guide. All of it is heuristic, and
 * the verifier decides.
 */
package dev.modata.sql.generate.internal.rows;
