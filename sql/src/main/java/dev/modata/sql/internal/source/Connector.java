package dev.modata.sql.internal.source;

import java.util.regex.Pattern;

/** Reaches one kind of server. Those of optional modules are found by {@code ServiceLoader}. */
public interface Connector {
  /** Tells whether an address holds a password or a token, which messages would show. */
  static boolean holdsSecret(String address) {
    return Pattern.compile("(?is)(password|token)\\w*\\s*=|//[^/?;]*:[^/?;]*@")
        .matcher(address)
        .find();
  }

  /** Returns how this kind's addresses start. */
  String scheme();

  /**
   * Connects.
   *
   * @throws SourceException if the address is malformed, or the server does not let us in
   */
  Server connect(String address);
}
