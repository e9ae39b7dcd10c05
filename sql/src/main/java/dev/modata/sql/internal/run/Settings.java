package dev.modata.sql.internal.run;

/**
 * What a session's solves do beyond finding one answer.
 *
 * @param solutions how many solutions to find
 * @param explains whether a conflict is made minimal and explained
 * @param measuresSlack whether each assertion's slack is measured
 * @param findsPrices whether the best solution's shadow prices are found
 */
public record Settings(
    int solutions, boolean explains, boolean measuresSlack, boolean findsPrices) {
  public static final Settings PLAIN = new Settings(1, false, false, false);
}
