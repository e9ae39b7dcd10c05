package org.duckdb;

/**
 * Hides the driver's class of this name, since this jar comes first on the class path. The original
 * starts Java Flight Recorder, for memory events that modata never asks for, and that is a large
 * part of a short run. Compare the two when the driver's version changes.
 */
final class JfrMemoryMonitor {
  private JfrMemoryMonitor() {}

  static void init() {}

  static void connectionOpened(DuckDBConnection connection) {}

  static void connectionClosed(long address) {}
}
