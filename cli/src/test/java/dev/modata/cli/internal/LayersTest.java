package dev.modata.cli.internal;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import dev.modata.smtlib.SmtLib;
import dev.modata.sql.Session;
import dev.modata.sql.TestData;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The order of the packages outside the solver, as docs/architecture.md gives it. */
class LayersTest {
  private static final JavaClasses PRODUCT = ArchitectureTest.PRODUCT;

  /**
   * Each list runs from the bottom up. The public types of a module are its first layer, but for
   * those that start its work, which stand above all.
   */
  private static final List<List<String>> LAYERS =
      List.of(
          layers("logic", "internal", "internal.normal", "internal.reduce"),
          layers("smtlib", "internal.read", "internal.rewrite", "internal.write", "internal.run"),
          Stream.of(
                  List.of("sql"),
                  inside(
                      "sql.internal",
                      "syntax tree db files catalog print bind translate check store disk source source.postgres pushdown explain run"),
                  inside("sql.generate.internal", "schema values terms plan rows solve"),
                  List.of("sql.generate.internal", "sql.linear.internal"))
              .flatMap(List::stream)
              .toList());

  private static final Set<String> ENTRIES =
      Set.of(Session.class.getName(), TestData.class.getName(), SmtLib.class.getName());

  private static List<String> layers(String module, String... packages) {
    return Stream.concat(Stream.of(module), Stream.of(packages).map(name -> module + "." + name))
        .toList();
  }

  private static List<String> inside(String parent, String packages) {
    return Stream.of(packages.split(" ")).map(name -> parent + "." + name).toList();
  }

  private static int layer(JavaClass type, List<String> layers) {
    boolean entry = ENTRIES.contains(type.getName().replaceFirst("\\$(?!Summary).*", ""));
    return entry
        ? layers.size()
        : layers.indexOf(type.getPackageName().replaceFirst("^dev\\.modata\\.", ""));
  }

  @Test
  void aPackageUsesOnlyTheLayersBelowIt() {
    List<String> upwards = new ArrayList<>();
    for (List<String> layers : LAYERS) {
      for (JavaClass type : PRODUCT.that(resideInAPackage("dev.modata." + layers.get(0) + ".."))) {
        assertThat(layer(type, layers)).as("the layer of %s", type.getName()).isNotNegative();
        for (Dependency use : type.getDirectDependenciesFromSelf()) {
          JavaClass target = use.getTargetClass().getBaseComponentType();
          boolean isGeneratorsSession =
              type.getPackageName().contains(".generate.") && target.isEquivalentTo(Session.class);
          boolean inModule = target.getName().startsWith("dev.modata." + layers.get(0) + ".");
          boolean ownNest = type.getName().startsWith(target.getName() + "$");
          if (inModule
              && !ownNest
              && !isGeneratorsSession
              && layer(target, layers) > layer(type, layers)) {
            upwards.add(use.getDescription());
          }
        }
      }
    }
    assertThat(upwards).isEmpty();
  }

  /**
   * It solves through a session, as any program does, and shares only the lexer and the ways to a
   * database.
   */
  @Test
  void theGeneratorIsALeaf() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.modata.sql.generate..")
        .and()
        .doNotBelongToAnyOf(TestData.class)
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.modata.sql.generate..")
        .check(PRODUCT);
    noClasses()
        .that()
        .resideInAPackage("dev.modata.sql.generate..")
        .should()
        .dependOnClassesThat(
            resideInAPackage("dev.modata.sql.internal..")
                .and(
                    JavaClass.Predicates.resideOutsideOfPackages("..syntax", "..db", "..source..")))
        .check(PRODUCT);
  }

  @Test
  void theDriverRunsEverythingThroughASession() {
    noClasses()
        .that()
        .resideInAPackage("dev.modata.jdbc..")
        .should()
        .dependOnClassesThat(
            JavaClass.Predicates.resideInAnyPackage("..sql..internal..", "..solver.internal..")
                .and(JavaClass.Predicates.resideOutsideOfPackages("..syntax", "..db")))
        .check(PRODUCT);
  }

  @Test
  void frontEndsSeeOnlyTheNormalFormOfLogic() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "dev.modata.logic..", "dev.modata.solver", "dev.modata.solver.internal.drive")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.modata.logic.internal.reduce")
        .check(PRODUCT);
  }

  /** It reads the sources, since not every module is on this class path. */
  @Test
  void noTwoClassesShareAName() throws IOException {
    List<String> names = new ArrayList<>();
    try (DirectoryStream<Path> modules =
        Files.newDirectoryStream(
            Path.of(".."), module -> Files.isDirectory(module.resolve("src/main/java")))) {
      for (Path module : modules) {
        try (Stream<Path> files = Files.walk(module.resolve("src/main/java"))) {
          files
              .map(file -> file.getFileName().toString())
              .filter(name -> name.matches("[A-Z].*\\.java"))
              .forEach(names::add);
        }
      }
    }
    assertThat(names).contains("Session.java", "Bench.java").doesNotHaveDuplicates();
  }
}
