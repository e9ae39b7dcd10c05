package dev.modata.sql.internal.pushdown;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.sql.ScriptException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Addresses that are refused before any connection is made. */
class AddressesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "jdbc:postgresql://127.0.0.1:0/db?user=me&password=hunter2 | must not hold a password",
        "postgresql://me:hunter2@127.0.0.1:0/db | must not hold a password",
        "sc://127.0.0.1:0/;token=hunter2 | must not hold a password",
        "jdbc:postgresql://127.0.0.1:0/db?socketFactory=a.B | has no option socketFactory",
        "jdbc:postgresql://127.0.0.1:port/db | this address is malformed",
        "sc://127.0.0.1:0 | Spark needs the optional spark module",
      })
  void aBadAddressIsExplainedAndItsSecretIsNotShown(String address, String reason) {
    assertThatThrownBy(() -> SourceContract.run("ATTACH '" + address + "' AS far;", 1))
        .isInstanceOfSatisfying(
            ScriptException.class,
            error -> assertThat(error.describe()).contains(reason).doesNotContain("hunter2"));
  }
}
