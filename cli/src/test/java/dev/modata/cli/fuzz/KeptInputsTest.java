package dev.modata.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs the fuzzers' seeds, and each shrunk input that once showed a fault. */
class KeptInputsTest {
  @TestFactory
  Stream<DynamicTest> noneShowsAFault() throws IOException {
    List<Path> inputs;
    try (Stream<Path> all = Files.walk(Path.of("src", "test", "resources", "fuzz"))) {
      inputs = all.filter(Files::isRegularFile).sorted().toList();
    }
    assertThat(inputs).isNotEmpty();
    return inputs.stream().map(input -> dynamicTest(input.toString(), () -> run(input)));
  }

  private static void run(Path input) throws IOException {
    Fuzzers.run(input.getParent().getFileName().toString(), Files.readAllBytes(input));
  }
}
