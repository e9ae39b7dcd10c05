package dev.modata.sql.internal.source;

import java.io.File;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;

/** Finds the connector for an address. */
final class Connectors {
  /** Names a folder with the jars of the spark module, if they are not on the class path. */
  private static final String SPARK_FOLDER = "modata.spark";

  private static final ClassLoader LOADER = loader();

  private static ClassLoader loader() {
    String folder = System.getProperty(SPARK_FOLDER);
    File[] jars = folder == null ? null : new File(folder).listFiles();
    List<URL> urls = new ArrayList<>();
    try {
      for (File jar : jars == null ? new File[0] : jars) {
        urls.add(jar.toURI().toURL());
      }
    } catch (MalformedURLException impossible) {
      throw new IllegalStateException(impossible);
    }
    return new URLClassLoader(urls.toArray(new URL[0]), Connector.class.getClassLoader());
  }

  private Connectors() {}

  static Optional<Connector> of(String address) {
    // The loader is lazy and asks its parent first, so PostgreSQL's address opens no jar of Spark.
    for (Connector connector : ServiceLoader.load(Connector.class, LOADER)) {
      if (address.startsWith(connector.scheme())) {
        return Optional.of(connector);
      }
    }
    return Optional.empty();
  }
}
