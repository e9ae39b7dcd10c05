package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.cli.internal.Timeline.Sample;
import dev.modata.logic.Rational;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ProgressPlotTest {
  private static Sample sample(int second, long best, long bound) {
    return new Sample(
        Duration.ofSeconds(second),
        Optional.of(Rational.of(best)),
        Optional.of(Rational.of(bound)),
        0,
        0);
  }

  private static int lastHeight(String plot, String series) {
    return Integer.parseInt(
        plot.replaceAll(".*class='" + series + "' d='[^']*V(\\d+)H\\d+'.*", "$1"));
  }

  @Test
  void aLateGapShowsBesideAnEarlyOneAMillionTimesAsWide() {
    String plot =
        ProgressPlot.of(
            List.of(
                sample(0, 0, 9_000_000),
                sample(1, 4_999_000, 5_000_900),
                sample(9, 5_000_000, 5_000_004)));
    assertThat(lastHeight(plot, "best") - lastHeight(plot, "bound")).isGreaterThan(20);
    assertThat(plot).contains(">5000000<", ">+1<", ">+1000000<", ">−1000<").doesNotContain("NaN");
  }

  @Test
  void aRunThatIsOverAtOnceIsOneLine() {
    assertThat(ProgressPlot.of(List.of(sample(0, 7, 7)))).contains(">7<", "class='best'");
    assertThat(ProgressPlot.of(List.of())).isEmpty();
  }
}
