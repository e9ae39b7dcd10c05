/**
 * The linear relaxation of a model with reals, in doubles that are rounded outwards. So each bound,
 * conflict and inequality that is derived here holds exactly, whatever the simplex advised.
 */
package dev.modata.solver.internal.mixed.relaxation;
