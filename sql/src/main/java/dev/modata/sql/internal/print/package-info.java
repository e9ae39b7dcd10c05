/** Writes bound trees as DuckDB SQL that computes their exact meaning, or fails loudly. */
package dev.modata.sql.internal.print;
