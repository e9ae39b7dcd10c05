/**
 * Linear programs in which very many real cells feed a few sums. The cells move in bundles, which
 * are split by their prices until exact ones prove that no cell would rather move alone.
 */
package dev.modata.solver.internal.sifting;
