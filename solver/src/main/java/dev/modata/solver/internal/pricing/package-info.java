/**
 * Tables in the LP: rows come in by pricing, an exact dual bound rules most of them out, and the
 * small core that is left is solved as an ordinary problem. {@link
 * dev.modata.solver.internal.pricing.PricingLoop} does so for rows at hand and for rows at a
 * source.
 */
package dev.modata.solver.internal.pricing;
