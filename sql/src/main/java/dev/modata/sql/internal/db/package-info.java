/** The embedded DuckDB: running SQL, reading results and errors, and interrupting it. */
package dev.modata.sql.internal.db;
