/**
 * Test data for a PostgreSQL schema. The way through: schema (read the file), terms and plan
 * (restate its constraints), values and rows (draw the data), solve (the solver, for the cells that
 * need it), and then the final check and the INSERTs.
 */
package dev.modata.sql.generate.internal;
