/** What a session knows beyond DuckDB's catalog: unknowns, tables that hold them, and goals. */
package dev.modata.sql.internal.catalog;
