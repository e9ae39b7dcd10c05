package dev.modata.smtlib;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Draws the terms of one logic over a few declarations. */
final class RandomScripts {
  enum Logic {
    QF_LIA,
    QF_IDL,
    QF_LRA,
    QF_LIRA,
    QF_UFLIA
  }

  private final Random random;
  private final Logic logic;
  private final List<String> bound = new ArrayList<>();

  RandomScripts(Logic logic, long seed) {
    this.logic = logic;
    random = new Random(seed * 7919 + logic.name().hashCode());
  }

  String declarations() {
    StringBuilder text = new StringBuilder("(declare-const p Bool)(declare-const q Bool)");
    for (int i = 0; i < 4; i++) {
      text.append(logic == Logic.QF_LRA ? "" : "(declare-const i" + i + " Int)");
      text.append(hasReals() ? "(declare-fun r" + i + " () Real)" : "");
    }
    if (logic == Logic.QF_UFLIA) {
      text.append(
          "(declare-fun f (Int) Int)(declare-fun g (Int Bool) Int)(declare-fun h (Int) Bool)");
    }
    return text.toString();
  }

  /** Keeps every variable within a distance of zero. */
  String box(int reach) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < 4; i++) {
      String integer = "(assert (<= (- %1$d) i%2$d %1$d))".formatted(reach, i);
      String real = "(assert (<= (- %1$d.0) r%2$d %1$d.0))".formatted(reach, i);
      text.append(logic == Logic.QF_LRA ? "" : integer).append(hasReals() ? real : "");
    }
    return text.toString();
  }

  private boolean hasReals() {
    return logic == Logic.QF_LRA || logic == Logic.QF_LIRA;
  }

  List<String> conditions() {
    List<String> conditions = new ArrayList<>();
    for (int i = 3 + random.nextInt(8); i > 0; i--) {
      conditions.add(condition(random.nextInt(4)));
    }
    return conditions;
  }

  String assertions() {
    return "(assert " + String.join(")\n(assert ", conditions()) + ")\n";
  }

  /** Asserts that a few sums lie in short ranges. They may all stay level along one line. */
  String strips() {
    StringBuilder text = new StringBuilder();
    String shift = pick("0", "i3", "(* 3 i3)");
    for (int row = 2 + random.nextInt(3); row > 0; row--) {
      StringBuilder sum = new StringBuilder("(+");
      for (int i = 0; i < 3; i++) {
        sum.append(" (* (- %d 15) (+ i%d %s))".formatted(random.nextInt(31), i, shift));
      }
      sum.append(hasReals() ? " (* %d r0))".formatted(random.nextInt(4)) : ")");
      int low = random.nextInt(20);
      String relation = hasReals() ? pick("<", "<=") : "<=";
      text.append(
          "(assert (%s %d %s %d))\n".formatted(relation, low, sum, low + random.nextInt(9)));
    }
    return text.toString();
  }

  String objective() {
    return number(hasReals(), 2);
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String condition(int depth) {
    int next = depth - 1;
    return switch (depth <= 0 ? random.nextInt(4) : random.nextInt(11)) {
      case 0 -> random.nextInt(3) == 0 ? pick("p", "q") : comparison(1);
      case 1, 2, 3 -> comparison(Math.max(1, depth));
      case 4 -> "(not " + condition(next) + ")";
      case 5, 6 ->
          apply(pick("and", "or", "=>", "xor", "=", "distinct"), condition(next), condition(next));
      case 7 ->
          apply(pick("and", "or", "=>", "ite"), condition(next), condition(next), condition(next));
      case 8 -> {
        String name = "b" + random.nextInt(2);
        String value = condition(next);
        bound.add(name);
        String body = apply(pick("or", "="), condition(next), apply("and", name, condition(next)));
        bound.remove(bound.size() - 1);
        yield "(let ((" + name + " " + value + ")) " + body + ")";
      }
      case 9 -> bound.isEmpty() ? comparison(depth) : bound.get(random.nextInt(bound.size()));
      default ->
          switch (logic) {
            case QF_UFLIA -> apply("h", number(false, next));
            case QF_LIRA -> apply("is_int", number(true, next));
            default -> comparison(depth);
          };
    };
  }

  private String comparison(int depth) {
    String relation = pick("<=", "<", ">=", ">", "=", "distinct");
    if (logic == Logic.QF_IDL) {
      return apply(relation, apply("-", variable(false), variable(false)), constant(false));
    }
    boolean real = logic == Logic.QF_LRA || (hasReals() && random.nextBoolean());
    String left = number(real, depth);
    return random.nextInt(8) == 0
        ? apply(relation, left, number(real, depth), number(real, 0))
        : apply(relation, left, number(real, depth - 1));
  }

  private String variable(boolean real) {
    return (real ? "r" : "i") + random.nextInt(4);
  }

  private String constant(boolean real) {
    String size =
        (1 + random.nextInt(random.nextInt(6) == 0 ? 40 : 5)) + (real ? pick(".0", ".5") : "");
    return random.nextInt(3) == 0 ? "(- " + size + ")" : size;
  }

  private String number(boolean real, int depth) {
    int next = depth - 1;
    return switch (depth <= 0 ? random.nextInt(3) : random.nextInt(12)) {
      case 0 -> constant(real);
      case 1, 2 -> variable(real);
      case 3, 4 -> apply(pick("+", "-"), number(real, next), number(real, next));
      case 5, 6 ->
          apply(
              "+",
              apply("*", constant(real), number(real, next)),
              apply("*", variable(real), constant(real)));
      case 7 -> apply("ite", condition(next), number(real, next), number(real, next));
      case 8 -> {
        String base = random.nextBoolean() ? variable(real) : constant(real);
        String inner = apply("ite", condition(0), base, apply("+", base, constant(real)));
        yield apply("ite", condition(0), apply("-", base, constant(real)), inner);
      }
      case 9 -> apply(real ? "/" : pick("div", "mod"), number(real, next), constant(real));
      default ->
          switch (logic) {
            case QF_UFLIA ->
                random.nextBoolean()
                    ? apply("f", number(false, next))
                    : apply("g", number(false, next), condition(0));
            case QF_LIRA -> apply(real ? "to_real" : "to_int", number(!real, next));
            default -> apply(real ? "-" : "abs", number(real, next));
          };
    };
  }

  private static String apply(String operator, String... arguments) {
    return "(" + operator + " " + String.join(" ", arguments) + ")";
  }
}
