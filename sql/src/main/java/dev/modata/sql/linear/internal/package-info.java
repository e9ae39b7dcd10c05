/**
 * Linear programs in the files of other solvers, MPS and CPLEX LP. They are read exactly, and go to
 * the solver with no SQL and no database; only the errors and the report are those of a script.
 */
package dev.modata.sql.linear.internal;
