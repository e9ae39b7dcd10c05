/** The JDBC driver. Programs reach it through {@link java.sql.DriverManager}. */
package dev.modata.jdbc;
