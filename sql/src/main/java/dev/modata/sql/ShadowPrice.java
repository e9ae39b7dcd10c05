package dev.modata.sql;

import dev.modata.logic.Rational;

/**
 * How much the first objective rises for each unit that one side of a comparison does, with the
 * integers fixed at the solution. Where a rise and a fall have different rates, it lies between
 * them.
 *
 * @param row the row or group, such as "plant = Lyon"; empty if the assertion has none
 * @param comparison the comparison as it was written
 * @param bound the side that rises, as it was written
 */
public record ShadowPrice(String row, String comparison, String bound, Rational price) {}
