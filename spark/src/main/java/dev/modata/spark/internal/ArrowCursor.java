package dev.modata.spark.internal;

import dev.modata.sql.internal.source.Cursor;
import dev.modata.sql.internal.source.SourceException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.apache.spark.connect.proto.ExecutePlanResponse;
import org.jspecify.annotations.Nullable;
import org.sparkproject.org.apache.arrow.memory.BufferAllocator;
import org.sparkproject.org.apache.arrow.memory.RootAllocator;
import org.sparkproject.org.apache.arrow.vector.BigIntVector;
import org.sparkproject.org.apache.arrow.vector.FieldVector;
import org.sparkproject.org.apache.arrow.vector.Float8Vector;
import org.sparkproject.org.apache.arrow.vector.VariableWidthFieldVector;
import org.sparkproject.org.apache.arrow.vector.ipc.ArrowStreamReader;

/** The rows of a query, decoded one Arrow batch at a time. */
final class ArrowCursor implements Cursor {
  private final SparkSession.Execution execution;
  private final BufferAllocator allocator = new RootAllocator();
  private @Nullable ArrowStreamReader reader;
  private List<FieldVector> columns = List.of();
  private int size;
  private int row;

  /** How many of the rows that the server counted in its batch are still to be decoded. */
  private long due;

  ArrowCursor(SparkSession.Execution execution) {
    this.execution = execution;
  }

  @Override
  public boolean next() {
    try {
      for (row++; row >= size; row = 0) {
        size = 0;
        if (reader != null && reader.loadNextBatch()) {
          columns = reader.getVectorSchemaRoot().getFieldVectors();
          size = reader.getVectorSchemaRoot().getRowCount();
          due -= size;
          continue;
        }
        closeReader();
        if (due != 0) {
          throw new IOException("a batch does not hold as many as it says");
        }
        ExecutePlanResponse.ArrowBatch batch = execution.nextBatch();
        if (batch == null) {
          return false;
        }
        due = batch.getRowCount();
        reader = new ArrowStreamReader(batch.getData().newInput(), allocator);
      }
      return true;
    } catch (IOException | IllegalArgumentException damaged) {
      throw new SourceException("Spark sent rows that cannot be read: " + damaged.getMessage());
    }
  }

  private void closeReader() throws IOException {
    if (reader != null) {
      reader.close();
      reader = null;
    }
  }

  @Override
  public boolean isNull(int column) {
    return columns.get(column).isNull(row);
  }

  @Override
  public long getLong(int column) {
    return ((BigIntVector) columns.get(column)).get(row);
  }

  @Override
  public double getDouble(int column) {
    return ((Float8Vector) columns.get(column)).get(row);
  }

  @Override
  public String getText(int column) {
    byte[] bytes = ((VariableWidthFieldVector) columns.get(column)).get(row);
    return new String(bytes, StandardCharsets.UTF_8);
  }

  @Override
  public void close() {
    execution.close();
    try {
      closeReader();
    } catch (IOException impossible) {
      throw new IllegalStateException("a stream over bytes in memory failed to close", impossible);
    }
    allocator.close();
  }
}
