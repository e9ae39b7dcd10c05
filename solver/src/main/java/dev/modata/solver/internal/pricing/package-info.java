/**
 * Tables in the LP: rows come in by pricing, an exact dual bound rules most of them out, and the
 * small core that is left goes to the next engine as an ordinary model.
 */
package dev.modata.solver.internal.pricing;
