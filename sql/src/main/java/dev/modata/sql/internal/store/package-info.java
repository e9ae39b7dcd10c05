/** Tables with unknowns: making and changing them, and filling them in from a solution. */
package dev.modata.sql.internal.store;
