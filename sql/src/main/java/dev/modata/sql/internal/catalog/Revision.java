package dev.modata.sql.internal.catalog;

import dev.modata.sql.internal.tree.Rel;
import java.util.List;

/**
 * The rows that an UPDATE or DELETE with unknowns may change.
 *
 * @param assigned the positions of the columns that are set, of which a deletion has none
 * @param parts the old cells, and then the new values, or whether the row is deleted
 */
public record Revision(int line, List<Integer> assigned, List<Rel> parts) {}
