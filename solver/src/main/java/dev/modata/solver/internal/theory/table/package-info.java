/**
 * The theories that consult tables: membership, sums over a box, and all-different. Each pushes
 * bounds without a reason, and works one out only if a conflict asks for it.
 */
package dev.modata.solver.internal.theory.table;
