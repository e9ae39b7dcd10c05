package dev.modata.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.logic.Rational;
import dev.modata.solver.Cancellation;
import dev.modata.solver.Options;
import dev.modata.solver.Progress;
import dev.modata.sql.AnswerCheckException;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.Test;

class SupervisorTest {
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private final PrintStream stream = new PrintStream(err, true, UTF_8);
  private final Console terminal = new Console(InputStream.nullInputStream(), stream, stream, true);
  private final Cancellation interrupt = new Cancellation();
  private final Supervisor startedAMinuteAgo =
      new Supervisor(terminal, interrupt, System.nanoTime() - Duration.ofMinutes(1).toNanos());

  @Test
  void workThatIgnoresTheLimitIsLeftBehind() {
    CompletableFuture<String> never = new CompletableFuture<>();
    Options options = Options.defaults().withTimeLimit(Duration.ofSeconds(1));
    assertThatThrownBy(() -> startedAMinuteAgo.run(options, unused -> never.join()))
        .isInstanceOfSatisfying(
            Failure.class, failure -> assertThat(failure.exit()).isEqualTo(Exit.UNKNOWN));
    never.complete("");
  }

  @Test
  void theWorkGetsTheTimeThatIsLeftAndCanAnswerAnInterrupt() {
    interrupt.cancel();
    Options given =
        startedAMinuteAgo.run(
            Options.defaults().withTimeLimit(Duration.ofHours(1)), options -> options);
    assertThat(given.timeLimit().orElseThrow()).isLessThanOrEqualTo(Duration.ofMinutes(59));
    assertThat(given.cancellation().isCancelled()).isTrue();
  }

  @Test
  void aWarningErasesTheProgressLine() {
    Progress progress =
        new Timeline.Sample(
            Duration.ZERO,
            Optional.of(Rational.of(200)),
            Optional.of(Rational.of(401, 2)),
            7,
            1234);
    terminal.showProgress(Supervisor.progressLine(Duration.ofSeconds(3), progress));
    terminal.tell("warning");
    assertThat(err.toString(UTF_8))
        .containsSubsequence(
            "3 s  best 200  bound 200.5  gap 0.250%  rows left 1234  nodes 7", "\r\033[Kwarning");
  }

  @Test
  void whatIsThrownGetsItsExitCodeAndNoTrace() {
    Failure memory = Failure.of(new CompletionException(new OutOfMemoryError()));
    assertThat(memory.exit()).isEqualTo(Exit.UNKNOWN);
    assertThat(memory.description()).contains("MODATA_JAVA_OPTS");
    assertThat(Failure.of(new StackOverflowError()).exit()).isEqualTo(Exit.BAD_INPUT);
    assertThat(Failure.of(new AnswerCheckException("budget")).exit()).isEqualTo(Exit.FAULT);
    assertThat(Failure.of(new IllegalStateException("odd")).description())
        .contains("odd")
        .hasLineCount(1);
  }
}
