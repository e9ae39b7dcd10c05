/** Runs SMT-LIB 2.6 scripts: linear arithmetic, unknown functions and finite relations. */
package dev.modata.smtlib;
