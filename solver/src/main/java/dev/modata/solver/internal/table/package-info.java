/**
 * What the solver asks of a table: the four questions of {@link
 * dev.modata.solver.internal.table.RowQueries}, answered by a scan or by an index that is built
 * only where it is asked.
 */
package dev.modata.solver.internal.table;
