package dev.modata.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.PreparedBatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Drives a model through clients that know nothing of modata. */
class ClientsTest {
  @Test
  void jdbi() {
    try (Handle handle = Jdbi.open("jdbc:modata:")) {
      handle.execute("CREATE TABLE parts (name TEXT, price INT, power DECIMAL(4, 1))");
      handle.useTransaction(
          loading -> {
            PreparedBatch batch = loading.prepareBatch("INSERT INTO parts VALUES (?, ?, ?)");
            batch.add("fan", 30, 4.5).add("pump", 50, 9).add("motor", 80, 20).execute();
          });
      handle.execute("PICK bought AS FROM parts");
      handle
          .createUpdate("ASSERT (SELECT sum(price) FROM bought) <= :most")
          .bind("most", 120)
          .execute();
      handle.execute("CREATE TABLE spare AS SELECT ? AS what, ??::INT AS pieces", "fuse");
      handle.execute("ASSERT (SELECT pieces FROM spare) = 2 * (SELECT count(*) FROM bought)");
      handle.execute("MAXIMIZE (SELECT sum(power) FROM bought)");
      assertThat(handle.createQuery("SOLVE").mapToMap().one())
          .containsEntry("status", "optimal")
          .containsEntry("objective", new BigDecimal("24.5"));
      assertThat(
              handle
                  .createQuery("SELECT name FROM bought WHERE name IN (<names>) ORDER BY name")
                  .bindList("names", List.of("fan", "pump", "motor"))
                  .mapTo(String.class)
                  .list())
          .containsExactly("fan", "motor");
      assertThat(handle.createQuery("SELECT pieces FROM spare").mapTo(int.class).one())
          .isEqualTo(4);
    }
  }

  @Test
  void sqlline(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("parts.csv"), "name,price\nfan,30\npump,50\nmotor,80\n");
    Files.writeString(
        folder.resolve("model.sql"),
        """
        PICK bought AS FROM 'parts.csv';
        CREATE TABLE spare AS SELECT ?::INT AS pieces;
        ASSERT cap: (SELECT sum(price) FROM bought) <= 120;
        MAXIMIZE (SELECT sum(price) FROM bought);
        SOLVE;
        SELECT name FROM bought ORDER BY name;
        !tables
        !columns spare
        ASSERT everything: (SELECT count(*) FROM bought) = 3;
        SOLVE;
        """);
    Path log = folder.resolve("log");
    Process client =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Duser.home=" + folder,
                "-cp",
                System.getProperty("java.class.path"),
                "sqlline.SqlLine",
                "-u",
                "jdbc:modata:plan.db",
                "--connectInteractionMode=notAskCredentials",
                "--outputformat=csv",
                "--run=model.sql")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    client.getOutputStream().close();
    client.onExit().join();
    assertThat(Files.readString(log))
        .containsSubsequence(
            "'optimal','110','110'",
            "'fan'",
            "'motor'",
            "'bought','TABLE'",
            "'spare','pieces'",
            "infeasible; conflict: cap, everything",
            "state=MD001")
        .doesNotContain("modata$");
  }
}
