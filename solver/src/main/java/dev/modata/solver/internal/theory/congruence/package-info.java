/** Unknown functions: applications with equal arguments have equal results. */
package dev.modata.solver.internal.theory.congruence;
