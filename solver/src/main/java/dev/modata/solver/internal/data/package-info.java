/**
 * A small columnar query engine for what is known: filters, hash joins and arithmetic over whole
 * columns. It works on longs, and falls back to exact fractions a row at a time on overflow.
 */
package dev.modata.solver.internal.data;
