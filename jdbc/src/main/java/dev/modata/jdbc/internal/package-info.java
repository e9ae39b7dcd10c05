/**
 * JDBC's objects over a {@link dev.modata.sql.Session}. Each class has the methods that modata
 * supports, and {@code JdbcObject} presents it as the whole interface.
 */
package dev.modata.jdbc.internal;
