/** Cuts over real and integer columns. They are chosen in plain doubles, and derived safely. */
package dev.modata.solver.internal.mixed.cuts;
