package dev.modata.solver.internal.model;

import java.util.List;

/**
 * A hint for presolve: any solution can be changed, without making it worse, into one in which each
 * variable with a hull equals one of its options. So the options' bounds bound the variable, even
 * where the constraints tie it down on one side only.
 */
public record Hull(int variable, List<LinearForm> options) {}
