/**
 * Translates bound trees to the solver's normal form. A relation is flattened to a union of blocks,
 * each a filtered product of known sources; DuckDB computes what is known within one source, and
 * the rest becomes expressions over the fetched columns.
 */
package dev.modata.sql.internal.translate;
