package dev.modata.cli.internal;

import com.google.ortools.Loader;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import dev.modata.solver.Cancellation;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** Loads the classes that runs need, so that the launcher can archive them. */
final class WarmUp {
  private static final String SMT_LIB =
      """
      (set-logic QF_UFLIRA)
      (declare-fun f (Int) Int)
      (declare-const x Int)
      (declare-const r Real)
      (assert (and (or (< (f x) 3) (> x 4)) (distinct (f x) (f 2)) (< 0.5 r (to_real x))))
      (check-sat)
      (get-model)
      """;

  private WarmUp() {}

  /** Takes a SQL script, and then modata's jars. */
  public static void main(String[] words) throws IOException, ClassNotFoundException {
    var input = new ByteArrayInputStream(SMT_LIB.getBytes(StandardCharsets.UTF_8));
    var console = new Console(input, System.out, System.err, false);
    var commands = new Commands(console, new Cancellation(), System.nanoTime());
    commands.run(List.of("solve", words[0], "--format", "json", "--time-limit", "30"));
    commands.run(List.of("solve", "-", "--time-limit", "30"));
    for (int i = 1; i < words.length; i++) {
      loadAll(words[i]);
    }
    Loader.loadNativeLibraries();
    CpModel model = new CpModel();
    var x = model.newIntVar(0, 3, "");
    model.addLessOrEqual(x, 2);
    model.addBoolOr(List.of(model.newBoolVar("")));
    model.maximize(x);
    new CpSolver().solve(model);
    System.exit(0);
  }

  private static void loadAll(String path) throws IOException, ClassNotFoundException {
    try (JarFile jar = new JarFile(path)) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (entry.getName().endsWith(".class")) {
          String name = entry.getName().replace(".class", "").replace('/', '.');
          Class.forName(name, false, WarmUp.class.getClassLoader());
        }
      }
    }
  }
}
