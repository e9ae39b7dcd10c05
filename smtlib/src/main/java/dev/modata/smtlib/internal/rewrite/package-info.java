/** Restates the terms that tools generate in forms that the solver does better on. */
package dev.modata.smtlib.internal.rewrite;
