package dev.modata.cli.internal;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/**
 * Copies the libraries with this platform's native code unpacked, which each run would otherwise do
 * anew. It uses only the JDK, since the checkout's launcher runs it from source.
 */
final class Unpacker {
  private static final String DUCKDB_LIBRARY = "libduckdb_java.so_";

  private final Path target;
  private final String duckDbPlatform;
  private final String orToolsPlatform;

  private Unpacker(Path target) {
    this.target = target;
    boolean mac = System.getProperty("os.name").startsWith("Mac");
    boolean arm = System.getProperty("os.arch").equals("aarch64");
    duckDbPlatform = (mac ? "macos" : "linux") + (arm ? "_arm64" : "_amd64");
    orToolsPlatform = (mac ? "darwin" : "linux") + (arm ? "-aarch64" : "-x86-64");
  }

  /** Takes a folder to fill, and then the jars. */
  public static void main(String[] words) throws IOException {
    Unpacker unpacker = new Unpacker(Path.of(words[0]));
    Files.createDirectories(unpacker.target.resolve("native"));
    for (int i = 1; i < words.length; i++) {
      unpacker.add(Path.of(words[i]));
    }
  }

  private void add(Path jar) throws IOException {
    String name = jar.getFileName().toString();
    if (name.startsWith("duckdb_jdbc-")) {
      splitDuckDb(jar, target.resolve(name));
    } else if (name.startsWith("ortools-" + orToolsPlatform)) {
      unpackOrTools(jar);
    } else if (!name.matches("ortools-(linux|darwin|win32)-.*")) {
      Files.copy(jar, target.resolve(name));
    }
  }

  /** The driver looks beside its jar for its library only if the jar has none. */
  private void splitDuckDb(Path jar, Path slimJar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile());
        var slim = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(slimJar)))) {
      slim.setLevel(Deflater.NO_COMPRESSION);
      for (ZipEntry entry : Collections.list(zip.entries())) {
        try (InputStream in = zip.getInputStream(entry)) {
          if (entry.getName().equals(DUCKDB_LIBRARY + duckDbPlatform)) {
            Files.copy(in, target.resolve(DUCKDB_LIBRARY + duckDbPlatform));
          } else if (!entry.getName().startsWith(DUCKDB_LIBRARY)) {
            slim.putNextEntry(new ZipEntry(entry.getName()));
            in.transferTo(slim);
          }
        }
      }
    }
  }

  private void unpackOrTools(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        if (!entry.isDirectory() && entry.getName().startsWith("ortools-")) {
          try (InputStream in = zip.getInputStream(entry)) {
            Files.copy(
                in, target.resolve("native").resolve(Path.of(entry.getName()).getFileName()));
          }
        }
      }
    }
  }
}
