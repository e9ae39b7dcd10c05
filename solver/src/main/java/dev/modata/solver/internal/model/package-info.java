/**
 * The flat problem that preparation produces and every engine reads: numbered variables, clauses,
 * linear constraints, and constraints that consult tables.
 */
package dev.modata.solver.internal.model;
