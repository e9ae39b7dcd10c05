/**
 * Reads the files that {@code FROM 'file'} names, as people save them. {@link
 * dev.modata.sql.internal.files.DataFiles} is the entry point.
 *
 * <p>A CSV file or a sheet is a source of {@code Lines}, whose first few give the {@code Layout}.
 * {@code TableLoader} defines the result: it chooses each column's type from all its cells, and
 * copies the rows to a temporary table. {@code PlainCsv} is the fast path: it proves that DuckDB,
 * told the types, reads the same from the file itself.
 */
package dev.modata.sql.internal.files;
