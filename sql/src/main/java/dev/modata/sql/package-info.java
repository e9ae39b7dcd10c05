/**
 * Runs SQL scripts with unknowns. Make a {@link dev.modata.sql.Script}, run it in a {@link
 * dev.modata.sql.Session}, and read the {@link dev.modata.sql.Report}.
 */
package dev.modata.sql;
