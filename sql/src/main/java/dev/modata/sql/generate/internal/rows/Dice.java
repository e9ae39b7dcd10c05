package dev.modata.sql.generate.internal.rows;

import java.util.SplittableRandom;

/**
 * The source of all choices.
 *
 * @param aligned whether the nth row of a table prefers the nth row of each parent. That is dull,
 *     but gives every parent a child, and fills keys that chance would leave with no room
 */
public record Dice(SplittableRandom random, boolean aligned) {}
