package dev.modata.spark.internal;

import dev.modata.sql.internal.source.SourceException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.spark.connect.proto.AnalyzePlanRequest;
import org.apache.spark.connect.proto.AnalyzePlanResponse;
import org.apache.spark.connect.proto.ConfigRequest;
import org.apache.spark.connect.proto.ConfigResponse;
import org.apache.spark.connect.proto.DataType;
import org.apache.spark.connect.proto.ExecutePlanRequest;
import org.apache.spark.connect.proto.ExecutePlanResponse;
import org.apache.spark.connect.proto.InterruptRequest;
import org.apache.spark.connect.proto.KeyValue;
import org.apache.spark.connect.proto.Plan;
import org.apache.spark.connect.proto.Relation;
import org.apache.spark.connect.proto.ReleaseSessionRequest;
import org.apache.spark.connect.proto.SQL;
import org.apache.spark.connect.proto.SparkConnectServiceGrpc;
import org.apache.spark.connect.proto.SparkConnectServiceGrpc.SparkConnectServiceBlockingStub;
import org.apache.spark.connect.proto.UserContext;
import org.jspecify.annotations.Nullable;
import org.sparkproject.io.grpc.Context;
import org.sparkproject.io.grpc.ManagedChannel;
import org.sparkproject.io.grpc.ManagedChannelBuilder;
import org.sparkproject.io.grpc.Status;
import org.sparkproject.io.grpc.StatusRuntimeException;

/**
 * One session of the Spark Connect protocol. Nothing is tried twice: Spark itself repeats the work
 * of a lost executor, and any other failure is the user's to see.
 */
final class SparkSession implements AutoCloseable {
  private static final String CLIENT = "modata";
  private static final int LARGEST_MESSAGE = 256 << 20;
  private static final int LOGIN_SECONDS = 20;
  private static final int LONGEST_REASON = 400;

  /**
   * Overflow is an error, decimals keep their digits, and {@code ${...}} in a name stays as it is.
   */
  private static final Map<String, String> SETTINGS =
      Map.of(
          "spark.sql.ansi.enabled", "true",
          "spark.sql.decimalOperations.allowPrecisionLoss", "false",
          "spark.sql.session.timeZone", "UTC",
          "spark.sql.variable.substitute", "false",
          "spark.sql.files.ignoreMissingFiles", "false",
          "spark.sql.files.ignoreCorruptFiles", "false");

  /** A setting of our own, which a session has for as long as it has the others. */
  private static final String MARK = "modata.session";

  private final ManagedChannel channel;
  private final SparkConnectServiceBlockingStub stub;
  private final UserContext user;
  private final String id = UUID.randomUUID().toString();
  private final Set<Context.CancellableContext> waiting = ConcurrentHashMap.newKeySet();

  SparkSession(String host, int port, boolean secure, String userName) {
    ManagedChannelBuilder<?> builder =
        ManagedChannelBuilder.forAddress(host, port).maxInboundMessageSize(LARGEST_MESSAGE);
    channel = (secure ? builder.useTransportSecurity() : builder.usePlaintext()).build();
    stub = SparkConnectServiceGrpc.newBlockingStub(channel);
    user = UserContext.newBuilder().setUserId(userName).build();
    ConfigRequest.Set.Builder settings = ConfigRequest.Set.newBuilder();
    SETTINGS.forEach(
        (key, value) -> settings.addPairs(KeyValue.newBuilder().setKey(key).setValue(value)));
    settings.addPairs(KeyValue.newBuilder().setKey(MARK).setValue(id));
    try {
      configure(ConfigRequest.Operation.newBuilder().setSet(settings));

    } catch (StatusRuntimeException failure) {
      channel.shutdownNow();
      throw new SourceException("cannot connect to Spark: " + reason(failure));
    }
  }

  private ConfigResponse configure(ConfigRequest.Operation.Builder operation) {
    return stub.withDeadlineAfter(LOGIN_SECONDS, TimeUnit.SECONDS)
        .config(
            ConfigRequest.newBuilder()
                .setSessionId(id)
                .setUserContext(user)
                .setClientType(CLIENT)
                .setOperation(operation)
                .build());
  }

  /**
   * Throws unless the answer that has just come was made under {@link #SETTINGS}. A server that has
   * restarted, or has dropped an idle session, opens a new one in silence.
   */
  private void requireSettings(Context.CancellableContext context) {
    ConfigRequest.GetOption.Builder mark = ConfigRequest.GetOption.newBuilder().addKeys(MARK);
    ConfigResponse held =
        call(context, () -> configure(ConfigRequest.Operation.newBuilder().setGetOption(mark)));
    if (held.getPairsList().stream().noneMatch(pair -> pair.getValue().equals(id))) {
      throw new SourceException(
          "Spark has lost the session and its settings, as after a restart; DETACH and ATTACH again");
    }
  }

  private static String reason(StatusRuntimeException failure) {
    Throwable cause = failure.getCause();
    String text = cause == null ? failure.getStatus().getDescription() : cause.getMessage();
    String line = (text == null ? "" : text).lines().findFirst().orElse("");
    return line.isEmpty()
        ? failure.getStatus().getCode().toString()
        : line.substring(0, Math.min(line.length(), LONGEST_REASON));
  }

  private <T> T call(Context.CancellableContext context, Supplier<T> step) {
    waiting.add(context);
    Context outer = context.attach();
    try {
      return step.get();
    } catch (StatusRuntimeException failure) {
      boolean lost = failure.getStatus().getCode() == Status.Code.UNAVAILABLE;
      throw new SourceException(
          (lost ? "the connection to Spark was lost: " : "Spark refused a query: ")
              + reason(failure));
    } finally {
      context.detach(outer);
      waiting.remove(context);
    }
  }

  private static Plan plan(String sql) {
    return Plan.newBuilder()
        .setRoot(Relation.newBuilder().setSql(SQL.newBuilder().setQuery(sql)))
        .build();
  }

  /** Returns a query's columns without running it. */
  List<DataType.StructField> describe(String sql) {
    AnalyzePlanRequest request =
        AnalyzePlanRequest.newBuilder()
            .setSessionId(id)
            .setUserContext(user)
            .setClientType(CLIENT)
            .setSchema(AnalyzePlanRequest.Schema.newBuilder().setPlan(plan(sql)))
            .build();
    try (Context.CancellableContext context = Context.ROOT.withCancellation()) {
      AnalyzePlanResponse response = call(context, () -> stub.analyzePlan(request));
      requireSettings(context);
      return response.getSchema().getSchema().getStruct().getFieldsList();
    }
  }

  /** A running query. Closing it before its end stops it on the server. */
  final class Execution implements AutoCloseable {
    private final Context.CancellableContext context = Context.ROOT.withCancellation();
    private final String operation = UUID.randomUUID().toString();
    private final Iterator<ExecutePlanResponse> responses;
    private boolean begun;
    private boolean ended;

    private Execution(String sql) {
      ExecutePlanRequest request =
          ExecutePlanRequest.newBuilder()
              .setSessionId(id)
              .setOperationId(operation)
              .setUserContext(user)
              .setClientType(CLIENT)
              .setPlan(plan(sql))
              .build();
      responses = call(context, () -> stub.executePlan(request));
    }

    /** Returns the next batch of rows, or null at the end, which the server's status marks. */
    ExecutePlanResponse.@Nullable ArrowBatch nextBatch() {
      boolean more = call(context, responses::hasNext);
      if (!begun) {
        begun = true;
        requireSettings(context);
      }
      for (; more; more = call(context, responses::hasNext)) {
        ExecutePlanResponse response = responses.next();
        if (response.hasArrowBatch()) {
          return response.getArrowBatch();
        }
      }

      ended = true;
      return null;
    }

    @Override
    public void close() {
      if (!ended) {
        ended = true;
        briefly(
            () ->
                stub.withDeadlineAfter(1, TimeUnit.SECONDS)
                    .interrupt(
                        InterruptRequest.newBuilder()
                            .setSessionId(id)
                            .setUserContext(user)
                            .setInterruptType(
                                InterruptRequest.InterruptType.INTERRUPT_TYPE_OPERATION_ID)
                            .setOperationId(operation)
                            .build()));
      }
      context.close();
    }
  }

  Execution execute(String sql) {
    return new Execution(sql);
  }

  /** Makes the calls that are waiting fail. */
  void cancel() {
    waiting.forEach(context -> context.cancel(null));
  }

  private static void briefly(Runnable courtesy) {
    try {
      courtesy.run();
    } catch (StatusRuntimeException unheard) {
      // The server frees what a client has left behind by itself, only later.
    }
  }

  @Override
  public void close() {
    briefly(
        () ->
            stub.withDeadlineAfter(1, TimeUnit.SECONDS)
                .releaseSession(
                    ReleaseSessionRequest.newBuilder()
                        .setSessionId(id)
                        .setUserContext(user)
                        .build()));
    channel.shutdownNow();
  }
}
