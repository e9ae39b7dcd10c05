/**
 * Restates PostgreSQL's expressions for DuckDB. Where the two may differ, or the server's settings
 * matter, the restatement is the stricter; what has no faithful one is refused.
 */
package dev.modata.sql.generate.internal.terms;
