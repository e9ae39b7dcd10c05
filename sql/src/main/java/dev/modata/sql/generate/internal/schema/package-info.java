/**
 * Reads PostgreSQL's data definition language into tables, types and constraints, and runs none of
 * it. What may affect an INSERT is recorded or refused; all else is skipped.
 */
package dev.modata.sql.generate.internal.schema;
