package dev.modata.solver.internal.pricing;

/**
 * What a core keeps of one block. Every row in neither list is not taken.
 *
 * @param open the rows whose use is left to the search
 * @param atCap the rows of a pool that are taken to their caps
 */
record RowSelection(int[] open, int[] atCap) {
  RowSelection(int[] open) {
    this(open, new int[0]);
  }
}
