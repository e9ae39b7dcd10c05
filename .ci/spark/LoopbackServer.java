import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connect.service.SparkConnectService;
import org.sparkproject.connect.grpc.Server;
import org.sparkproject.connect.grpc.netty.NettyServerBuilder;

/** Serves Spark Connect on loopback. Spark 3.5's own server listens on every interface. */
public final class LoopbackServer {
  public static void main(String[] args) throws Exception {
    SparkSession.builder().appName("modata tests").getOrCreate();
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(new SparkConnectService(false))
            .build()
            .start();
    System.out.println("listening on port " + server.getPort());
    server.awaitTermination();
  }
}
