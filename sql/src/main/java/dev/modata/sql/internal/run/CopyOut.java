package dev.modata.sql.internal.run;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.files.DataFileException;
import dev.modata.sql.internal.files.SheetWriter;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.Token;
import dev.modata.sql.internal.syntax.Tokens;
import java.util.List;
import java.util.function.Consumer;

/** A {@code COPY … TO} statement. DuckDB writes every kind of file but a workbook. */
final class CopyOut {
  private static final String FORM = "COPY (query) TO 'file.xlsx' [(SHEET 'name', HEADER false)];";

  private final Tokens statement;
  private final Tokens source;
  private final String target;

  CopyOut(Tokens written) {
    statement = written.restart();
    statement.next();
    source = statement.until("TO");
    statement.next();
    // The brackets are those that the JDBC driver puts around a parameter.
    boolean bracketed = statement.peek(0).is("(") && statement.peek(2).is(")");
    Token name = statement.peek(bracketed ? 1 : 0);
    for (int i = 0; i < (bracketed ? 3 : 1); i++) {
      statement.next();
    }
    target =
        name.type() == Token.Type.PARAMETER
            ? String.valueOf(statement.script().parameters().get(Sql.fold(name.value())))
            : name.value();
  }

  /** Returns the name of the file. */
  String target() {
    return target;
  }

  /** Runs the statement, whose SQL is the text. */
  void run(Database database, SqlText text, Consumer<String> warnings) {
    if (!writesWorkbook()) {
      database.execute(text);
      return;
    }
    String sheet = "Sheet1";
    boolean header = true;
    statement.accept("WITH");
    for (Tokens option : statement.atEnd() ? List.<Tokens>of() : statement.list(FORM)) {
      if (option.accept("HEADER")) {
        header = !option.accept("FALSE") && !option.accept("OFF");
        option.accept("TRUE");
      } else if (option.accept("SHEET") && option.peek(0).type() == Token.Type.STRING) {
        sheet = option.next().value();
      } else if (option.accept("FORMAT")) {
        option.next();
      }
      if (!option.atEnd()) {
        throw option.expected("SHEET 'name' or HEADER false", FORM);
      }
    }
    statement.expectEnd(FORM);
    try {
      new SheetWriter(database, target, statement.script().folder(), warnings)
          .write(database.execute(query(text)).orElseThrow(), sheet, header);
    } catch (DataFileException unwritable) {
      throw statement.error(String.valueOf(unwritable.getMessage()));
    }
  }

  private boolean writesWorkbook() {
    for (int i = 0; statement.peek(i).type() != Token.Type.END; i++) {
      if (statement.peek(i).is("FORMAT")) {
        return statement.peek(i + 1).value().equalsIgnoreCase("xlsx");
      }
    }
    return Sql.fold(target).endsWith(".xlsx");
  }

  /** Cuts the statement's SQL down to the query of its rows. */
  private SqlText query(SqlText text) {
    int start = statement.get(0).start();
    int end = statement.span().end();
    Tokens table = source.until("(");
    if (table.atEnd()) {
      Token close = source.get(source.all().size() - 1);
      return text.edit(
          List.of(
              text.editAt(start, source.get(0).end(), ""), text.editAt(close.start(), end, "")));
    }
    String columns = source.atEnd() ? "*" : Sql.names(source.names(FORM), ", ");
    return text.edit(
        List.of(
            text.editAt(start, table.get(0).start(), "SELECT " + columns + " FROM "),
            text.editAt(table.span().end(), end, "")));
  }
}
