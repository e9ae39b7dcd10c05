/**
 * Tokens, statements and DuckDB's parse trees. Every piece of rewritten SQL remembers where in the
 * script it came from, so that errors show what the user wrote.
 */
package dev.modata.sql.internal.syntax;
