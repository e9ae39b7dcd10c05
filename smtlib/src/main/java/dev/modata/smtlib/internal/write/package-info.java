/** Writes a problem's eager form for other solvers, as SMT-LIB or MPS. */
package dev.modata.smtlib.internal.write;
