/**
 * Solving where the data lives. Rows that are on a server, or too many for the heap, stay there;
 * the solver sees a core of them, which grows until the rest provably cannot matter.
 */
package dev.modata.sql.internal.pushdown;
