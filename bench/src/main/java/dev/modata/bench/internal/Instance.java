package dev.modata.bench.internal;

import dev.modata.bench.internal.families.Series;
import java.nio.file.Path;

/** A folder with a script and its CSV files, named for its series and size. */
record Instance(Series series, int size, Path folder) {
  String name() {
    return String.valueOf(folder.getFileName());
  }
}
