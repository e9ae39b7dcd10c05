/** Keeps a session in one DuckDB file, from which a later one goes on. */
package dev.modata.sql.internal.disk;
