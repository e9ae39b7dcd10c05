/** Checks a solution by running the script's own SQL on it, through no code of the translation. */
package dev.modata.sql.internal.check;
