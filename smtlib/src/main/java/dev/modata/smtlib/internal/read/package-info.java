/** Reads SMT-LIB text, checks its sorts, and lowers its terms to the normal form. */
package dev.modata.smtlib.internal.read;
