/** PostgreSQL, through its JDBC driver. */
package dev.modata.sql.internal.source.postgres;
