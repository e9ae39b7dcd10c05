package dev.modata.bench.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.modata.bench.internal.families.Data;
import dev.modata.bench.internal.families.Series;
import dev.modata.bench.internal.peers.Peer;
import dev.modata.bench.internal.peers.PeerModel;
import dev.modata.bench.internal.peers.Verdict;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Locale;
import java.util.function.Supplier;

/**
 * The process of one peer on one series. It loads its libraries, says that it is ready, and then
 * answers for each folder that standard input names.
 */
public final class PeerProcess {
  static final String TAG = "@";

  private PeerProcess() {}

  /** Takes the peer, the series and the number of threads. */
  public static void main(String[] words) throws IOException, SQLException {
    Peer peer = Peer.valueOf(words[0].toUpperCase(Locale.ROOT).replace('-', '_'));
    Series series = Series.named(words[1]);
    int threads = Integer.parseInt(words[2]);
    PeerModel trivial = peer.newModel();
    trivial.requireAny(trivial.flag());
    Verdict ready = peer.prepare(trivial, threads).get();
    new Data(Path.of("")).close();
    System.out.println(TAG + ready);
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String folder = in.readLine(); folder != null; folder = in.readLine()) {
      Measurement run = measure(peer, series, Path.of(folder), threads);
      System.out.println("\n" + TAG + run.line());
    }
  }

  static Measurement measure(Peer peer, Series series, Path folder, int threads)
      throws IOException, SQLException {
    long start = System.nanoTime();
    try {
      PeerModel model = peer.newModel();
      try (Data data = new Data(folder)) {
        data.execute("SET threads = " + threads);
        data.loadKnownTables();
        series.peerModel().accept(data, model);
      }
      Supplier<Verdict> solver = peer.prepare(model, threads);
      long prepared = System.nanoTime();
      Verdict verdict = solver.get();
      long end = System.nanoTime();
      return new Measurement(
          verdict.status(),
          verdict.objective(),
          (end - start) / 1e9,
          (end - prepared) / 1e9,
          0,
          "");
    } catch (PeerModel.TooLargeException tooLarge) {
      return Measurement.without("too-large");
    } catch (OutOfMemoryError full) {
      return Measurement.without("memory");
    }
  }
}
