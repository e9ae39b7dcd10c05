package dev.modata.smtlib.internal.read;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.UnknownFunction;
import dev.modata.logic.internal.normal.Unknowns;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives S-expressions their meaning as terms, under the declarations made so far. Each call of an
 * operator on the same terms gives the same term, so what is shared, or written twice, is one node.
 */
public final class TermReader {
  /** How many names were declared at some point. */
  public record Mark(int sorts, int symbols) {}

  private final ReservedNames reserved = new ReservedNames();
  private final Sorts sorts = new Sorts(reserved);
  private final NameScope<Symbol> symbols = new NameScope<>();
  private final SmtOperators operators = new SmtOperators();
  private final Map<Call, SortedTerm> calls = new HashMap<>();
  private final Map<String, SortedTerm> numbers = new HashMap<>();
  private NameScope<SortedTerm> locals = new NameScope<>();
  private Sort numeralSort = Sort.INT;
  private int macroDepth;

  /** Whether a body is being read for its sorts alone, with stand-ins for its parameters. */
  private boolean checking;

  /** Frees the names outside a logic. One with reals and no integers reads numerals as reals. */
  public void setLogic(String logic) {
    reserved.setLogic(logic);
    if (logic.contains("LRA") || logic.contains("RDL")) {
      numeralSort = Sort.REAL;
      numbers.clear();
    }
  }

  public Mark mark() {
    return new Mark(sorts.mark(), symbols.mark());
  }

  /** Forgets the names that were declared since a mark. */
  public void undo(Mark mark) {
    if (symbols.mark() > mark.symbols) {
      calls.clear();
    }
    sorts.undo(mark.sorts);
    symbols.undo(mark.symbols);
  }

  public Collection<Symbol> symbols() {
    return symbols.meanings();
  }

  /** Tells whether a name belongs to an operator. */
  public static boolean isBuiltIn(String name) {
    return SmtOperators.NAMES.contains(name) || name.startsWith("set.") || name.startsWith("rel.");
  }

  public void declareSort(Sexp name, int arity) {
    sorts.declare(name, arity);
  }

  public void defineSort(Sexp name, List<Sexp> parameters, Sexp body) {
    sorts.define(name, parameters, body);
  }

  public void declare(Sexp name, List<Sexp> domain, Sexp result) {
    Sort sort = sorts.read(result);
    if (sort.hasSet()) {
      throw result.error("unknown sets are not supported; define a table from its tuples");
    }
    if (domain.isEmpty()) {
      add(
          name,
          new Symbol.Constant(name.symbol(), unknown(name.symbol(), sort), Symbol.Origin.DECLARED));
      return;
    }
    List<Sort> parameters = new ArrayList<>();
    for (Sexp parameter : domain) {
      parameters.add(scalarSort(parameter));
    }
    UnknownFunction function = new UnknownFunction(name.symbol(), scalarSort(result).range());
    add(name, new Symbol.Uninterpreted(name.symbol(), parameters, sort, function));
  }

  private Sort scalarSort(Sexp text) {
    Sort sort = sorts.read(text);
    if (sort.isTuple() || sort.isSet()) {
      throw text.error("unknown functions of tuples or sets are not supported");
    }
    return sort;
  }

  private static SortedTerm unknown(String name, Sort sort) {
    if (sort.isSet()) {
      return SortedTerm.set(sort.parts().get(0), List::of);
    }
    if (!sort.isTuple()) {
      return SortedTerm.assemble(
          sort, unused -> Exprs.unknown(new Unknowns(name, 1, sort.range())));
    }
    List<SortedTerm> fields = new ArrayList<>();
    for (Sort part : sort.parts()) {
      fields.add(unknown(name + "." + fields.size(), part));
    }
    return SortedTerm.tuple(fields);
  }

  public void define(Sexp name, List<Sexp> parameters, Sexp result, Sexp body) {
    Sort sort = sorts.read(result);
    if (parameters.isEmpty()) {
      add(name, new Symbol.Constant(name.symbol(), read(body, sort), Symbol.Origin.DEFINED));
    } else {
      add(name, macro(name.symbol(), parameters, sort, body, Map.of()));
    }
  }

  private void add(Sexp name, Symbol symbol) {
    if ((isBuiltIn(symbol.name()) && reserved.contains(symbol.name()))
        || symbols.get(symbol.name()) != null) {
      throw name.error(name + " is already declared");
    }
    symbols.put(symbol.name(), symbol);
  }

  /** Returns a function whose body has been checked. */
  private Symbol.Macro macro(
      String name,
      List<Sexp> parameters,
      Sort result,
      Sexp body,
      Map<String, SortedTerm> captured) {
    List<String> names = new ArrayList<>();
    List<Sort> domain = new ArrayList<>();
    List<SortedTerm> standIns = new ArrayList<>();
    for (Sexp parameter : parameters) {
      names.add(parameter.shaped(2, "(name sort)").get(0).symbol());
      domain.add(sorts.read(parameter.get(1)));
      standIns.add(unknown("", domain.get(domain.size() - 1)));
    }
    Symbol.Macro macro = new Symbol.Macro(name, names, domain, result, body);
    if (macroDepth == 0 || checking) {
      boolean wasChecking = checking;
      checking = true;
      try {
        expand(macro, new Call(name, standIns, body), captured);
      } finally {
        checking = wasChecking;
      }
    }
    return macro;
  }

  private SortedTerm expand(Symbol.Macro macro, Call call, Map<String, SortedTerm> captured) {
    NameScope<SortedTerm> outer = locals;
    locals = new NameScope<>();
    macroDepth++;
    try {
      captured.forEach(locals::put);
      for (int i = 0; i < call.exactly(macro.domain().size()).size(); i++) {
        locals.put(macro.parameters().get(i), call.get(i, macro.domain().get(i)));
      }
      return read(macro.body(), macro.result());
    } finally {
      macroDepth--;
      locals = outer;
    }
  }

  public SortedTerm read(Sexp text, Sort sort) {
    return read(text).as(sort, text);
  }

  public SortedTerm read(Sexp text) {
    return switch (text.kind()) {
      case NUMERAL, DECIMAL -> number(text);
      case SYMBOL -> {
        SortedTerm local = locals.get(text.text());
        yield local != null ? local : call(new Call(text.text(), List.of(), text));
      }
      case LIST -> compound(text);
      case KEYWORD, STRING -> throw text.expected("a term");
    };
  }

  private SortedTerm number(Sexp text) {
    SortedTerm number = numbers.get(text.text());
    if (number == null) {
      Sort sort = text.kind() == Sexp.Kind.NUMERAL ? numeralSort : Sort.REAL;
      number = SortedTerm.scalar(sort, Exprs.constant(Rational.parse(text.text())));
      numbers.put(text.text(), number);
    }
    return number;
  }

  private SortedTerm compound(Sexp text) {
    if (text.size() < 2) {
      throw text.expected("a term");
    }
    return switch (text.head()) {
      case "let" -> let(text.shaped(3, "(let ((name term) ...) term)"));
      case "!" -> annotated(text);
      case "as" -> ascribed(text.shaped(3, "(as name sort)"));
      case "forall", "exists", "match", "_" ->
          throw text.error(text.head() + " is not supported here");
      case "lambda" -> throw text.error("a lambda must stand in set.filter, set.all or set.some");
      default ->
          Relations.BINDERS.contains(text.head()) && symbols.get(text.head()) == null
              ? binder(text)
              : application(text);
    };
  }

  private SortedTerm let(Sexp text) {
    Map<String, SortedTerm> bindings = new HashMap<>();
    for (Sexp binding : text.get(1).list()) {
      Sexp name = binding.shaped(2, "(name term)").get(0);
      if (bindings.put(name.symbol(), read(binding.get(1))) != null) {
        throw name.error(name + " is bound twice");
      }
    }
    int mark = locals.mark();
    try {
      for (Map.Entry<String, SortedTerm> binding : bindings.entrySet()) {
        locals.put(binding.getKey(), binding.getValue());
      }
      return read(text.get(2));
    } finally {
      locals.undo(mark);
    }
  }

  private SortedTerm annotated(Sexp text) {
    SortedTerm term = read(text.get(1));
    Sexp label = label(text);
    if (label != null) {
      if (macroDepth > 0) {
        throw label.error("a term inside a function cannot be named");
      }
      add(label, new Symbol.Constant(label.symbol(), term, Symbol.Origin.LABEL));
    }
    return term;
  }

  /** Returns the name that a term is given by its outermost annotation, if any. */
  public static @Nullable Sexp label(Sexp text) {
    for (int i = 2; text.head().equals("!") && i < text.size(); i++) {
      if (text.get(i).kind() == Sexp.Kind.KEYWORD && text.get(i).text().equals(":named")) {
        if (i + 1 == text.size()) {
          throw text.get(i).error(":named needs a symbol");
        }
        return text.get(i + 1);
      }
    }
    return null;
  }

  private SortedTerm ascribed(Sexp text) {
    Sort sort = sorts.read(text.get(2));
    if (text.get(1).symbol().equals("set.empty") && sort.isSet()) {
      return Relations.listed(sort.parts().get(0), List.of(), text);
    }
    return read(text.get(1), sort);
  }

  private SortedTerm application(Sexp text) {
    List<SortedTerm> arguments = new ArrayList<>(text.size() - 1);
    for (int i = 1; i < text.size(); i++) {
      arguments.add(read(text.get(i)));
    }
    Sexp head = text.get(0);
    if (head.isList()) {
      return indexed(head, new Call(head.toString(), arguments, text));
    }
    if (locals.get(head.symbol()) != null) {
      throw head.error(head + " is a variable and takes no arguments");
    }
    return call(new Call(head.symbol(), arguments, text));
  }

  private static SortedTerm indexed(Sexp head, Call call) {
    String name = head.head().equals("_") && head.size() == 3 ? head.get(1).text() : "";
    if (name.equals("tuple.select")) {
      List<SortedTerm> fields = call.exactly(1).get(0).fields();
      if (head.get(2).count() >= fields.size()) {
        throw head.error("a term of sort " + call.get(0).sort() + " has no field " + head.get(2));
      }
      return fields.get(head.get(2).count());
    }
    if (!name.equals("divisible") || head.get(2).kind() != Sexp.Kind.NUMERAL) {
      throw head.expected("a supported function");
    }
    Rational divisor = Rational.parse(head.get(2).text());
    if (divisor.signum() == 0) {
      throw head.get(2).expected("a positive numeral");
    }
    Expr remainder = SmtOperators.divide(call.exactly(1).get(0, Sort.INT).expr(), divisor, true);
    return SortedTerm.bool(Exprs.equal(remainder, Exprs.ZERO));
  }

  private SortedTerm call(Call call) {
    Symbol symbol = symbols.get(call.name);
    if (symbol instanceof Symbol.Constant constant) {
      call.exactly(0);
      return constant.term();
    }
    SortedTerm term = calls.get(call);
    if (term == null) {
      term = apply(symbol, call);
      if (!checking) {
        calls.put(call, term);
      }
    }
    return term;
  }

  private SortedTerm apply(@Nullable Symbol symbol, Call call) {
    if (symbol instanceof Symbol.Macro macro) {
      if (!checking) {
        return expand(macro, call, Map.of());
      }
      for (int i = 0; i < call.exactly(macro.domain().size()).size(); i++) {
        call.get(i, macro.domain().get(i));
      }
      return unknown("", macro.result());
    }
    if (symbol instanceof Symbol.Uninterpreted unknown) {
      List<Expr> arguments = new ArrayList<>();
      for (int i = 0; i < call.exactly(unknown.domain().size()).size(); i++) {
        arguments.add(call.get(i, unknown.domain().get(i)).expr());
      }
      return SortedTerm.assemble(
          unknown.result(), unused -> Exprs.apply(unknown.function(), arguments));
    }
    if (SmtOperators.NAMES.contains(call.name)) {
      reserved.use(call.name);
      return operators.apply(call, checking);
    }
    if (Relations.NAMES.contains(call.name)) {
      reserved.use(call.name);
      return Relations.apply(call);
    }
    throw call.place.error(
        call.name + (isBuiltIn(call.name) ? " is not supported" : " is not declared"));
  }

  private SortedTerm binder(Sexp text) {
    reserved.use(text.head());
    SortedTerm set = read(text.shaped(3, "(" + text.head() + " predicate set)").get(2));
    Function<SortedTerm, Expr> predicate =
        predicate(text.get(1), Relations.elementOf(set, text.get(2)));
    if (text.head().equals("set.filter")) {
      return checking ? set : Relations.filter(set, predicate);
    }
    if (checking) {
      return unknown("", Sort.BOOL);
    }
    return SortedTerm.bool(
        text.head().equals("set.all")
            ? Relations.all(set, predicate)
            : Relations.some(set, predicate));
  }

  /** Reads a lambda or a function's name, as a condition on elements of a sort. */
  private Function<SortedTerm, Expr> predicate(Sexp text, Sort element) {
    if (!text.isList()) {
      Function<SortedTerm, Expr> named =
          term -> call(new Call(text.symbol(), List.of(term), text)).as(Sort.BOOL, text).expr();
      checkOn(named, element);
      return named;
    }
    if (!text.head().equals("lambda") || text.size() != 3 || text.get(1).size() != 1) {
      throw text.expected("(lambda ((name sort)) term)");
    }
    Map<String, SortedTerm> captured = new HashMap<>();
    capture(text.get(2), captured);
    Symbol.Macro lambda = macro("lambda", text.get(1).list(), Sort.BOOL, text.get(2), captured);
    Sexp parameter = text.get(1).get(0);
    if (!lambda.domain().get(0).equals(element.join(lambda.domain().get(0)))) {
      throw parameter.expected("a parameter of sort " + element);
    }
    return term -> expand(lambda, new Call("lambda", List.of(term), parameter), captured).expr();
  }

  private void checkOn(Function<SortedTerm, Expr> predicate, Sort element) {
    boolean wasChecking = checking;
    checking = true;
    try {
      Objects.requireNonNull(predicate.apply(unknown("", element)));
    } finally {
      checking = wasChecking;
    }
  }

  /**
   * Copies the variables that a lambda's body may read, since it is read again out of their scope.
   */
  private void capture(Sexp text, Map<String, SortedTerm> into) {
    SortedTerm local = text.kind() == Sexp.Kind.SYMBOL ? locals.get(text.text()) : null;
    if (local != null) {
      into.put(text.text(), local);
    }
    for (Sexp item : text.items()) {
      capture(item, into);
    }
  }
}
