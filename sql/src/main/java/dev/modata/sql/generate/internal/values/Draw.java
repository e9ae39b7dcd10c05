package dev.modata.sql.generate.internal.values;

import java.util.List;
import java.util.SplittableRandom;

/**
 * The circumstances of a draw.
 *
 * @param persona the same for all the cells of a row, so that a name and its e-mail address agree
 * @param effort 0 for a typical value; more looks further afield, as a crowded key needs
 */
public record Draw(SplittableRandom random, int persona, int effort) {
  public Draw withEffort(int newEffort) {
    return new Draw(random, persona, newEffort);
  }

  public <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Picks by the row's persona, or at random once effort is needed. */
  String own(List<String> choices, int salt) {
    return effort > 0 ? pick(choices) : choices.get(Math.floorMod(persona / salt, choices.size()));
  }

  String characters(String alphabet, int count) {
    StringBuilder text = new StringBuilder();
    while (text.length() < count) {
      text.append(alphabet.charAt(random.nextInt(alphabet.length())));
    }
    return text.toString();
  }

  String digits(int count) {
    return characters("0123456789", count);
  }
}
