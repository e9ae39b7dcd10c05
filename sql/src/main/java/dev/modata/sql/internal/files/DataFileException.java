package dev.modata.sql.internal.files;

/** A file cannot be read, or is ambiguous. The message is for users and names the file. */
public final class DataFileException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  DataFileException(String message) {
    super(message);
  }
}
