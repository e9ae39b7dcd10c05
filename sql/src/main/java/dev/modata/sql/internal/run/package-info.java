/** Carries out a script's statements in order, and solves where the language says so. */
package dev.modata.sql.internal.run;
