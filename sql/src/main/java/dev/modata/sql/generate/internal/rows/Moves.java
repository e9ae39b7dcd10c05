package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.rows.Subgoal.Move;
import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.generate.internal.terms.Patterns;
import dev.modata.sql.generate.internal.terms.RowTerm;
import dev.modata.sql.generate.internal.values.Allowed;
import dev.modata.sql.generate.internal.values.NumberLine;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Finds how single columns can be narrowed to pass a test, by isolating them in it. */
final class Moves {
  /** The other side of a comparison, as a place on the {@link NumberLine}. */
  private record Side(String sql, BitSet reads) {
    Side with(String op, Side other) {
      BitSet both = (BitSet) reads.clone();
      both.or(other.reads);
      return new Side("(" + sql + " " + op + " " + other.sql + ")", both);
    }
  }

  private static final Side ZERO = new Side("0", new BitSet());
  private static final Side DAY = new Side(NumberLine.DAY + "::BIGINT", new BitSet());

  private final Probes probes;
  private final List<Move> moves = new ArrayList<>();

  Moves(Probes probes) {
    this.probes = probes;
  }

  List<Move> list() {
    return moves;
  }

  void fixed(RowTerm subject, Consumer<Allowed> narrowing) {
    if (subject.column() >= 0) {
      add(subject.column(), (allowed, unused) -> narrowing.accept(allowed));
    }
  }

  private void add(int column, BiConsumer<Allowed, String> narrowing) {
    moves.add(new Move(column, Move.NO_PROBE, new BitSet(), narrowing));
  }

  private void add(RowTerm subject, Side other, BiConsumer<Allowed, String> narrowing) {
    int column = subject.column();
    if (column < 0 || other.reads.get(column)) {
      return;
    }
    if (other.reads.isEmpty()) {
      probes
          .constant(other.sql)
          .ifPresent(value -> fixed(subject, allowed -> narrowing.accept(allowed, value)));
    } else {
      moves.add(new Move(column, probes.add(other.sql, other.reads), other.reads, narrowing));
    }
  }

  private void addBound(RowTerm subject, Side other, BiConsumer<Allowed, BigDecimal> narrowing) {
    add(
        subject,
        other,
        (allowed, value) ->
            NumberLine.number(value).ifPresent(at -> narrowing.accept(allowed, at)));
  }

  void requirePresent() {
    for (int column : moves.stream().mapToInt(Move::column).distinct().toArray()) {
      add(column, (allowed, unused) -> allowed.requireNull(false));
    }
  }

  /** Looks through the functions that leave many values as they are. */
  private static RowTerm core(RowTerm term) {
    RowTerm bare = term.bare();
    return bare.op().matches("lower|upper|trim|coalesce") ? core(bare.arg(0)) : bare;
  }

  void among(RowTerm subject, List<RowTerm> values, boolean wanted) {
    List<String> literals = values.stream().map(RowTerm::literal).filter(Objects::nonNull).toList();
    RowTerm core = core(subject);
    if (literals.size() < values.size() && wanted) {
      return;
    } else if (core.is("json type") && wanted) {
      fixed(core.arg(0), allowed -> allowed.requireJsonType(literals.get(0)));
    } else if (core.is("length") && wanted) {
      among(core, literals.stream().flatMap(text -> NumberLine.number(text).stream()).toList());
    }
    List<String> cells =
        literals.stream().map(value -> NumberLine.canonical(core.type(), value)).toList();
    if (core.type().family() != Family.ARRAY) {
      fixed(core, wanted ? allowed -> allowed.oneOf(cells) : allowed -> allowed.exclude(cells));
    }
  }

  private void among(RowTerm length, List<BigDecimal> lengths) {
    if (!lengths.isEmpty()) {
      fixed(core(length.arg(0)), allowed -> allowed.compareLength(">=", Collections.min(lengths)));
      fixed(core(length.arg(0)), allowed -> allowed.compareLength("<=", Collections.max(lengths)));
    }
  }

  void shape(RowTerm test) {
    RowTerm subject = core(test.arg(0));
    if (test.is("match")) {
      fixed(subject, allowed -> allowed.match(Objects.requireNonNull(test.literal())));
    } else if (test.is("has key")) {
      fixed(
          subject,
          allowed -> allowed.requireJsonKey(Objects.requireNonNull(test.arg(1).literal())));
    } else if (test.arg(1).is("array")) {
      List<String> elements =
          test.arg(1).args().stream().map(RowTerm::literal).filter(Objects::nonNull).toList();
      fixed(subject, allowed -> allowed.oneOf(elements));
    }
  }

  void compare(RowTerm left, String op, RowTerm right) {
    orient(left, op, right);
    orient(right, mirrored(op), left);
  }

  private static String mirrored(String op) {
    return op.equals("<>") ? op : op.startsWith("<") ? op.replace('<', '>') : op.replace('>', '<');
  }

  private void orient(RowTerm side, String op, RowTerm other) {
    RowTerm subject = core(side);
    PgType type = subject.type();
    Side value = new Side(other.sql(), other.columns());
    if (side.type().isLinear() && other.type().isLinear()) {
      isolate(side, op, place(other));
    } else if (op.equals("=")
        && subject.column() >= 0
        && core(other).column() == subject.column()) {
      if (other.bare().op().matches("lower|upper")) {
        UnaryOperator<String> spelling =
            other.bare().is("lower")
                ? text -> text.toLowerCase(Locale.ROOT)
                : text -> text.toUpperCase(Locale.ROOT);
        fixed(subject, allowed -> allowed.spell(spelling));
      }
    } else if (op.equals("=") || op.equals("<>")) {
      boolean equal = op.equals("=");
      if (other.literal() != null && !other.is("match")) {
        among(side, List.of(other), equal);
      } else if (type.family() != Family.ARRAY) {
        add(
            subject,
            value,
            equal
                ? (allowed, text) -> allowed.oneOf(List.of(text))
                : (allowed, text) -> allowed.exclude(List.of(text)));
      }
      String start = other.literal();
      if (equal && subject.is("left") && start != null) {
        fixed(core(subject.arg(0)), allowed -> allowed.match("^" + Patterns.quote(start)));
      }
    } else if (side.type().family() == Family.ENUM) {
      add(subject, value, (allowed, label) -> allowed.oneOf(labels(type.labels(), op, label)));
    }
  }

  private static List<String> labels(List<String> all, String op, String bound) {
    int at = Math.max(0, all.indexOf(bound));
    int cut = op.equals("<") || op.equals(">=") ? at : at + 1;
    return op.startsWith("<") ? all.subList(0, cut) : all.subList(cut, all.size());
  }

  private static Side place(RowTerm term) {
    return new Side(
        term.type().isNumber() ? term.sql() : "epoch(" + term.sql() + ")", term.columns());
  }

  private void isolate(RowTerm side, String op, Side other) {
    RowTerm term = side.bare();
    if (term.columns().isEmpty()) {
      return;
    }
    switch (term.op()) {
      case "column" -> addBound(term, other, (allowed, at) -> allowed.compare(op, at));
      case "coalesce" -> isolate(term.arg(0), op, other);
      case "length" ->
          addBound(core(term.arg(0)), other, (allowed, at) -> allowed.compareLength(op, at));
      case "+", "-" -> isolateInSum(term, op, other);
      case "*" -> {
        for (int i = 0; i < 2; i++) {
          RowTerm factor = term.arg(1 - i);
          if (!factor.columns().isEmpty() || String.valueOf(factor.literal()).matches("[\\d.]+")) {
            isolate(term.arg(i), op, other.with("/", place(factor)));
          }
        }
      }
      case "abs" -> {
        if (op.equals("<") || op.equals("<=")) {
          isolate(term.arg(0), op, other);
          isolate(term.arg(0), mirrored(op), ZERO.with("-", other));
        }
      }
      case "%" -> {
        Optional<BigDecimal> modulus = NumberLine.number(String.valueOf(term.arg(1).literal()));
        if (op.equals("=") && modulus.isPresent()) {
          addBound(term.arg(0), other, (allowed, rest) -> allowed.congruent(modulus.get(), rest));
        }
      }
      case "strpos" -> {
        String part = term.arg(1).literal();
        if (op.startsWith(">") && part != null) {
          fixed(core(term.arg(0)), allowed -> allowed.match(Patterns.quote(part)));
        }
      }
      case "part year" ->
          addBound(term.arg(0), other, (allowed, year) -> inYear(allowed, op, year));
      default -> {}
    }
  }

  /** A whole number that meets a date counts days. */
  private void isolateInSum(RowTerm sum, String op, Side other) {
    RowTerm a = sum.arg(0);
    RowTerm b = sum.arg(1);
    boolean dated = a.type().isMoment() || b.type().isMoment();
    Side total = dated && sum.type().isNumber() ? other.with("*", DAY) : other;
    for (int i = 0; i < 2; i++) {
      RowTerm rest = sum.arg(1 - i);
      Side restAt = dated && rest.type().isNumber() ? place(rest).with("*", DAY) : place(rest);
      boolean subtracted = sum.is("-") && i == 1;
      Side bound =
          subtracted ? restAt.with("-", total) : total.with(sum.is("+") ? "-" : "+", restAt);
      RowTerm part = sum.arg(i);
      isolate(
          part,
          subtracted ? mirrored(op) : op,
          dated && part.type().isNumber() ? bound.with("/", DAY) : bound);
    }
  }

  private static void inYear(Allowed allowed, String op, BigDecimal year) {
    int number = year.min(BigDecimal.valueOf(9999)).max(BigDecimal.ONE).intValue();
    if (op.matches("=|>=|>")) {
      allowed.compare(">=", NumberLine.year(op.equals(">") ? number + 1 : number));
    }
    if (op.matches("=|<=|<")) {
      allowed.compare("<", NumberLine.year(op.equals("<") ? number : number + 1));
    }
  }
}
