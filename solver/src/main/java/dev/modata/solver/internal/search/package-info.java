/**
 * The ways of searching, and the scheduler that shares the work between them and their rivals by
 * counting it.
 */
package dev.modata.solver.internal.search;
