/**
 * Draws single cells. A cell is text in one canonical form for each value, so that keys can be
 * compared as text. A column's name picks what looks plausible; its checks pick what is allowed.
 */
package dev.modata.sql.generate.internal.values;
