/**
 * Attached servers: how one is reached, and how its tables appear in DuckDB. A new kind of server
 * implements {@link dev.modata.sql.internal.source.Connector}.
 */
package dev.modata.sql.internal.source;
