package dev.modata.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.solver.Cancellation;
import dev.modata.solver.Options;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.spark.connect.proto.AnalyzePlanRequest;
import org.apache.spark.connect.proto.AnalyzePlanResponse;
import org.apache.spark.connect.proto.ConfigRequest;
import org.apache.spark.connect.proto.ConfigResponse;
import org.apache.spark.connect.proto.ExecutePlanRequest;
import org.apache.spark.connect.proto.ExecutePlanResponse;
import org.apache.spark.connect.proto.KeyValue;
import org.apache.spark.connect.proto.SparkConnectServiceGrpc;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sparkproject.com.google.protobuf.ByteString;
import org.sparkproject.io.grpc.Server;
import org.sparkproject.io.grpc.Status;
import org.sparkproject.io.grpc.netty.NettyServerBuilder;
import org.sparkproject.io.grpc.stub.StreamObserver;
import org.sparkproject.org.apache.arrow.memory.RootAllocator;
import org.sparkproject.org.apache.arrow.vector.BigIntVector;
import org.sparkproject.org.apache.arrow.vector.VectorSchemaRoot;
import org.sparkproject.org.apache.arrow.vector.ipc.ArrowStreamWriter;

/** Faults that a real cluster shows only by chance, from a stand-in on loopback. */
class SparkFaultsTest {
  private static final int ROWS = 3000;
  private static final String ALL = "CREATE TABLE copy AS FROM lake.t; SELECT count(*) FROM copy;";

  private final Map<String, String> settings = new ConcurrentHashMap<>();
  private final Session session = new Session();
  private Server server;

  /** What follows a query's first batch. */
  private volatile Consumer<StreamObserver<ExecutePlanResponse>> rest = StreamObserver::onCompleted;

  private final class StandIn extends SparkConnectServiceGrpc.SparkConnectServiceImplBase {
    @Override
    public void config(ConfigRequest request, StreamObserver<ConfigResponse> reply) {
      request
          .getOperation()
          .getSet()
          .getPairsList()
          .forEach(pair -> settings.put(pair.getKey(), pair.getValue()));
      ConfigResponse.Builder held = ConfigResponse.newBuilder();
      for (String key : request.getOperation().getGetOption().getKeysList()) {
        held.addPairs(KeyValue.newBuilder().setKey(key).setValue(settings.getOrDefault(key, "")));
      }
      reply.onNext(held.build());
      reply.onCompleted();
    }

    @Override
    public void analyzePlan(AnalyzePlanRequest request, StreamObserver<AnalyzePlanResponse> reply) {
      AnalyzePlanResponse.Builder table = AnalyzePlanResponse.newBuilder();
      table
          .getSchemaBuilder()
          .getSchemaBuilder()
          .getStructBuilder()
          .addFieldsBuilder()
          .setName("id")
          .getDataTypeBuilder()
          .getLongBuilder();
      reply.onNext(table.build());
      reply.onCompleted();
    }

    @Override
    public void executePlan(ExecutePlanRequest request, StreamObserver<ExecutePlanResponse> reply) {
      reply.onNext(batch(arrow(1)));
      rest.accept(reply);
    }
  }

  private static ByteString arrow(int batches) {
    ByteString.Output bytes = ByteString.newOutput();
    try (RootAllocator memory = new RootAllocator();
        BigIntVector ids = new BigIntVector("id", memory);
        ArrowStreamWriter writer = new ArrowStreamWriter(filled(ids), null, bytes)) {
      writer.start();
      for (int i = 0; i < batches; i++) {
        writer.writeBatch();
      }
    } catch (IOException impossible) {
      throw new AssertionError(impossible);
    }
    return bytes.toByteString();
  }

  private static VectorSchemaRoot filled(BigIntVector ids) {
    for (int row = 0; row < ROWS; row++) {
      ids.setSafe(row, row);
    }
    ids.setValueCount(ROWS);
    return VectorSchemaRoot.of(ids);
  }

  private static ExecutePlanResponse batch(ByteString data) {
    return ExecutePlanResponse.newBuilder()
        .setArrowBatch(ExecutePlanResponse.ArrowBatch.newBuilder().setRowCount(ROWS).setData(data))
        .build();
  }

  private Report run(String script) {
    return session.run(Script.of(script), Options.defaults());
  }

  @BeforeEach
  void attach() throws IOException {
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(new StandIn())
            .build()
            .start();
    Report whole =
        run(
            "ATTACH 'sc://127.0.0.1:"
                + server.getPort()
                + "' AS lake; SELECT count(id) FROM lake.t;");
    assertThat(whole.results().get(0).rows()).containsExactly(List.of((long) ROWS));
  }

  @AfterEach
  void stop() {
    session.close();
    server.shutdownNow();
  }

  @Test
  void aSessionThatLostItsSettingsIsAnError() {
    settings.clear();
    assertThatThrownBy(() -> run("FROM lake.t LIMIT 1;")).hasMessageContaining("lost the session");
    assertThatThrownBy(() -> run("DESCRIBE lake.other;")).hasMessageContaining("lost the session");
  }

  @Test
  void aJobThatFailsAfterItsFirstRowsIsAnError() {
    rest = reply -> reply.onError(Status.INTERNAL.withDescription("Java heap space").asException());
    assertThatThrownBy(() -> run(ALL))
        .hasMessageContaining("Spark refused a query: Java heap space");
  }

  @Test
  void aServerThatStopsAfterItsFirstRowsIsAnError() {
    rest = reply -> server.shutdownNow();
    assertThatThrownBy(() -> run(ALL))
        .isInstanceOf(ScriptException.class)
        .hasMessageContaining("Spark");
  }

  @Test
  void aBatchThatLacksRowsIsAnError() {
    for (ByteString data : List.of(arrow(0), arrow(1).substring(0, ROWS))) {
      rest =
          reply -> {
            reply.onNext(batch(data));
            reply.onCompleted();
          };
      assertThatThrownBy(() -> run(ALL))
          .hasMessageContaining("Spark sent rows that cannot be read");
    }
  }

  @Test
  void aCancellationAfterTheFirstRowsGivesNoRows() {
    Cancellation cancellation = new Cancellation();
    rest = reply -> cancellation.cancel();
    Report report =
        session.run(Script.of("FROM lake.t;"), Options.defaults().withCancellation(cancellation));
    assertThat(report.status()).isEqualTo(dev.modata.solver.Status.UNKNOWN);
    assertThat(report.results()).isEmpty();
  }
}
