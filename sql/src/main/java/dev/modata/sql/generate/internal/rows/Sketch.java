package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.values.Allowed;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A row while it is drawn.
 *
 * @param allowed what each cell may take in this draw
 * @param wild the columns to draw with no regard for what is typical
 */
record Sketch(int row, @Nullable String[] cells, Allowed[] allowed, BitSet wild) {}
