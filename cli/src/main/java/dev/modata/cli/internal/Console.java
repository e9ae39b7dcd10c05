package dev.modata.cli.internal;

import java.io.InputStream;
import java.io.PrintStream;

/** The standard streams. On a terminal, standard error ends in a progress line that is redrawn. */
final class Console {
  private static final String ERASE_LINE = "\r\033[K";
  private static final String WRAP_OFF = "\033[?7l";
  private static final String WRAP_ON = "\033[?7h";

  private final InputStream in;
  private final PrintStream out;
  private final PrintStream err;
  private final boolean terminal;
  private boolean progressShown;

  Console(InputStream in, PrintStream out, PrintStream err, boolean terminal) {
    this.in = in;
    this.out = out;
    this.err = err;
    this.terminal = terminal;
  }

  InputStream in() {
    return in;
  }

  PrintStream out() {
    return out;
  }

  /** Writes lines to standard error. */
  synchronized void tell(String message) {
    hideProgress();
    err.println(message);
  }

  synchronized void showProgress(String line) {
    if (terminal) {
      err.print(ERASE_LINE + WRAP_OFF + line + WRAP_ON);
      err.flush();
      progressShown = true;
    }
  }

  synchronized void hideProgress() {
    if (progressShown) {
      err.print(ERASE_LINE);
      err.flush();
      progressShown = false;
    }
  }
}
