package dev.modata.cli.internal;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaModifier.NATIVE;
import static com.tngtech.archunit.core.domain.JavaModifier.PUBLIC;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rules between modules, as docs/architecture.md gives them. */
class ArchitectureTest {
  static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/test/dev/modata/"))
          .importPackages("dev.modata");

  @ParameterizedTest
  @CsvSource({
    "logic, '', ''",
    "solver, logic, it.unimi.dsi.fastutil",
    "ortools, logic solver, it.unimi.dsi.fastutil com.google.ortools",
    "smtlib, logic solver, it.unimi.dsi.fastutil",
    "sql, logic solver, it.unimi.dsi.fastutil org.duckdb com.fasterxml.jackson org.dhatim"
        + " com.github.curiousoddman.rgxgen org.postgresql",
    "jdbc, logic solver sql, ''",
    "cli, logic solver sql smtlib, com.fasterxml.jackson org.jline",
  })
  void aModuleUsesOnlyThoseBelowItAndItsOwnLibraries(
      String module, String below, String libraries) {
    String[] allowed =
        Stream.concat(
                words(module + " " + below).map(name -> "dev.modata." + name),
                words("java org.jspecify " + libraries))
            .map(name -> name + "..")
            .toArray(String[]::new);
    classes()
        .that()
        .resideInAPackage("dev.modata." + module + "..")
        .and()
        .doNotBelongToAnyOf(WarmUp.class)
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(allowed)
        .check(PRODUCT);
  }

  private static Stream<String> words(String text) {
    return Stream.of(text.strip().split(" "));
  }

  @Test
  void theCommandLineKnowsNothingOfTheSearch() {
    noClasses()
        .that()
        .resideInAPackage("dev.modata.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.modata.solver.internal..")
        .check(PRODUCT);
  }

  @Test
  void thePublicApiShowsNoInternalType() {
    Stream<JavaMember> api =
        PRODUCT.that(not(resideInAPackage("..internal.."))).stream()
            .filter(type -> type.getModifiers().contains(PUBLIC))
            .flatMap(type -> type.getMembers().stream())
            .filter(member -> member.getModifiers().contains(PUBLIC));
    assertThat(api)
        .isNotEmpty()
        .noneMatch(
            member ->
                member.getAllInvolvedRawTypes().stream()
                    .map(JavaClass::getName)
                    .anyMatch(name -> name.contains(".internal.")));
  }

  @Test
  void onlyTheCommandLineTouchesTheStandardStreams() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.modata.cli..")
        .should(ACCESS_STANDARD_STREAMS)
        .check(PRODUCT);
  }

  @Test
  void eachPackageStatesItsJob() {
    assertThat(PRODUCT.stream().map(JavaClass::getPackageName).distinct())
        .isNotEmpty()
        .allSatisfy(
            name -> {
              Path sources = Path.of("..", name.split("\\.", -1)[2], "src", "main", "java");
              assertThat(sources.resolve(name.replace('.', '/')).resolve("package-info.java"))
                  .content()
                  .startsWith("/**");
            });
  }

  @Test
  void noneOfOurCodeIsNative() {
    noMethods().should().haveModifier(NATIVE).check(PRODUCT);
  }
}
