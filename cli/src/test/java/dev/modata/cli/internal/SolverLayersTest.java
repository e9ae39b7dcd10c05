package dev.modata.cli.internal;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The layers of the solver and its facade, as docs/architecture.md gives them. */
class SolverLayersTest {
  private static final String SOLVER = "dev.modata.solver.internal.";

  /** Each uses only those before it. */
  private static final List<String> LAYERS =
      List.of(
          "model table data kernel lp theory cuts certify sifting mixed search patterns presolve pricing convex nonlinear ground drive"
              .split(" "));

  private static final JavaClasses PRODUCT = ArchitectureTest.PRODUCT;

  private static String layer(JavaClass type) {
    return type.getName().startsWith(SOLVER)
        ? type.getName().substring(SOLVER.length()).split("\\.", 2)[0]
        : "";
  }

  private static List<Dependency> usesOfTheSolver(String from) {
    return PRODUCT.stream()
        .filter(type -> type.getName().startsWith(from))
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(use -> !layer(use.getTargetClass()).isEmpty())
        .toList();
  }

  @Test
  void aLayerUsesOnlyThoseBeforeIt() {
    assertThat(PRODUCT.stream().map(SolverLayersTest::layer).filter(name -> !name.isEmpty()))
        .isSubsetOf(LAYERS);
    assertThat(usesOfTheSolver(SOLVER))
        .isNotEmpty()
        .filteredOn(
            use ->
                LAYERS.indexOf(layer(use.getTargetClass()))
                    > LAYERS.indexOf(layer(use.getOriginClass())))
        .isEmpty();
    slices().matching(SOLVER + "(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void groundingHasNoCycleOfClasses() {
    SliceAssignment byFile =
        new SliceAssignment() {
          @Override
          public SliceIdentifier getIdentifierOf(JavaClass type) {
            return layer(type).equals("ground")
                ? SliceIdentifier.of(type.getName().split("\\$", 2)[0])
                : SliceIdentifier.ignore();
          }

          @Override
          public String getDescription() {
            return "the classes of ground";
          }
        };
    slices().assignedFrom(byFile).should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void otherModulesSeeOnlyTheFacade() {
    for (String module : List.of("sql", "smtlib")) {
      assertThat(usesOfTheSolver("dev.modata." + module))
          .isNotEmpty()
          .filteredOn(
              use -> !Set.of("drive", "model", "pricing").contains(layer(use.getTargetClass())))
          .isEmpty();
    }
    assertThat(usesOfTheSolver("dev.modata.ortools"))
        .filteredOn(use -> !layer(use.getTargetClass()).equals("model"))
        .extracting(use -> use.getTargetClass().getSimpleName())
        .containsOnly("HandOff", "Contender", "Entry", "Scheduler", "FloatingAdvice", "Line");
  }

  @Test
  void noEngineStatesItsOwnStatus() {
    assertThat(PRODUCT.get(SOLVER + "model.Outcome").getConstructorCallsToSelf())
        .extracting(call -> call.getOriginOwner().getSimpleName())
        .containsOnly("Outcome");
  }

  @Test
  void aTheoryNeitherDecidesNorBacktracks() {
    Set<String> forTheSearch = Set.of("decide", "decideValue", "backtrack");
    noClasses()
        .that()
        .resideInAPackage(SOLVER + "theory..")
        .should()
        .callMethodWhere(
            describe(
                "moves the trail between levels",
                call ->
                    call.getTargetOwner().getSimpleName().equals("Trail")
                        && forTheSearch.contains(call.getName())))
        .check(PRODUCT);
  }
}
