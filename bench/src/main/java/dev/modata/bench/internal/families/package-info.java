/**
 * The problems. Each series has SQL that generates its data from a seed, a modata script, and the
 * model that an experienced user would give another solver.
 */
package dev.modata.bench.internal.families;
