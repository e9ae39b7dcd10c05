package dev.modata.solver.internal.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.Options;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeadlineTest {
  private long millis;

  @ParameterizedTest
  @CsvSource({"10, 15980", "1000, 14000", "6000, 12000"})
  void stopsEarlierTheLongerItHasWaitedForAPoll(long longestWait, long stop) {
    Options options = Options.defaults().withTimeLimit(Duration.ofSeconds(16));
    Deadline deadline = new Deadline(options, () -> millis * 1_000_000);
    millis = longestWait;
    while (!deadline.getAsBoolean()) {
      millis++;
    }
    assertThat(millis).isEqualTo(stop);
    millis = 16_400;
    assertThat(deadline.isLongPast()).isFalse();
    millis = 16_600;
    assertThat(deadline.isLongPast()).isTrue();
  }
}
