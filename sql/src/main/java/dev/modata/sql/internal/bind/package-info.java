/**
 * Turns DuckDB's parse trees into bound trees. What it does not model, and reads no unknown, stays
 * SQL for DuckDB to run.
 */
package dev.modata.sql.internal.bind;
