/**
 * Reads the files that {@code FROM 'file'} names, as people save them. {@link
 * dev.modata.sql.internal.files.DataFiles} is the entry point.
 */
package dev.modata.sql.internal.files;
