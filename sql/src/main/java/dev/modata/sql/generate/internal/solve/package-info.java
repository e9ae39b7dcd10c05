/**
 * Hands a few cells at a time to the solver, as a SQL script with unknowns: those of rows that
 * drawing did not get right, and those that the user's assertions need.
 */
package dev.modata.sql.generate.internal.solve;
