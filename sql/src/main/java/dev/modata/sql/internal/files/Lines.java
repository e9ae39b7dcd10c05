package dev.modata.sql.internal.files;

import java.io.IOException;
import java.util.function.Predicate;

/** The records of a file that have a cell with something in it. They can be read many times. */
interface Lines {
  /** A record, with the number of its first line. An empty cell is the empty string. */
  record Line(long number, String[] cells) {
    String cell(int index) {
      return index < cells.length ? cells[index] : "";
    }

    /** Returns the number of cells up to the last that holds something. */
    int width() {
      int width = cells.length;
      while (width > 0 && cells[width - 1].isEmpty()) {
        width--;
      }
      return width;
    }

    int filled() {
      int filled = 0;
      for (String cell : cells) {
        filled += cell.isEmpty() ? 0 : 1;
      }
      return filled;
    }
  }

  /** Gives the records in order, for as long as the reader returns true. */
  void read(Predicate<Line> reader) throws IOException;
}
