package dev.modata.sql.internal.files;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;

/**
 * Decodes a file, gzipped or not, in UTF-8, UTF-16 or the encoding that its options name. Bytes
 * that are not UTF-8 are taken as Windows-1252, if they come singly or in pairs as accents do.
 */
final class TextFile {
  private static final int BUFFER = 1 << 16;
  private static final int LONGEST_ACCENT_RUN = 3;

  private final FileReference file;
  private final Path path;
  private final Charset charset;
  private final int markLength;
  private final boolean gzipped;
  private boolean strayBytes;

  TextFile(FileReference file, Path path) throws IOException {
    this.file = file;
    this.path = path;
    try (InputStream in = Files.newInputStream(path)) {
      gzipped = in.read() == 0x1F && in.read() == 0x8B;
    }
    int start;
    try (InputStream in = bytes()) {
      byte[] first = {1, 1, 1, 1};
      in.readNBytes(first, 0, first.length);
      start = ByteBuffer.wrap(first).getInt();
    }
    if (start == 0x504B0304 || start == 0xD0CF11E0) {
      throw file.error("this is a workbook or an archive, not text; is its extension right?");
    }
    int pair = start >>> 16;
    markLength = start >>> 8 == 0xEFBBBF ? 3 : pair == 0xFFFE || pair == 0xFEFF ? 2 : 0;
    if (markLength == 0 && !file.option("encoding").isEmpty()) {
      charset = named(file.option("encoding"));
    } else if (pair == 0xFFFE || (start & 0x00FF00FF) == 0) {
      charset = UTF_16LE;
    } else {
      charset = pair == 0xFEFF || (start & 0xFF00FF00) == 0 ? UTF_16BE : UTF_8;
    }
  }

  private Charset named(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      throw file.error(
          "there is no encoding " + FileReference.quoted(name) + "; try one like windows-1251");
    }
  }

  private InputStream bytes() throws IOException {
    InputStream in = Files.newInputStream(path);
    try {
      return gzipped ? new BufferedInputStream(new GZIPInputStream(in, BUFFER)) : in;
    } catch (IOException damaged) {
      in.close();
      throw damaged;
    }
  }

  /** Tells whether all that was read so far is stored as UTF-8, after any byte-order mark. */
  boolean isPlainUtf8() {
    return charset.equals(UTF_8) && !gzipped && !strayBytes;
  }

  int markLength() {
    return markLength;
  }

  Reader open() throws IOException {
    InputStream in = bytes();
    in.skipNBytes(markLength);
    return new Decoding(in);
  }

  private final class Decoding extends Reader {
    private final InputStream in;
    private final CharsetDecoder decoder = charset.newDecoder();
    private final ByteBuffer pending = ByteBuffer.allocate(BUFFER).flip();
    private boolean ended;

    Decoding(InputStream in) {
      this.in = in;
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
      CharBuffer out = CharBuffer.wrap(target, offset, length);
      while (out.position() == offset) {
        if (!ended && pending.remaining() < BUFFER / 2) {
          pending.compact();
          int count = in.readNBytes(pending.array(), pending.position(), pending.remaining());
          ended = count < pending.remaining();
          pending.position(pending.position() + count).flip();
        }
        if (!pending.hasRemaining()) {
          return -1;
        }
        CoderResult result = decoder.decode(pending, out, ended);
        while (result.isError() && out.hasRemaining()) {
          out.put(strayByte());
          result = decoder.decode(pending, out, ended);
        }
      }
      return out.position() - offset;
    }

    private char strayByte() {
      int at = pending.position();
      int run = 0;
      while (at + run < pending.limit() && run <= LONGEST_ACCENT_RUN && pending.get(at + run) < 0) {
        run++;
      }
      char letter = Charset.forName("windows-1252").decode(pending.slice(at, 1)).get();
      if (!charset.equals(UTF_8)
          || !file.option("encoding").isEmpty()
          || run > LONGEST_ACCENT_RUN
          || letter == '\uFFFD') {
        throw file.error(
            "the text is not valid "
                + charset.name()
                + "; name its encoding, as in "
                + file.with("encoding", "windows-1251"));
      }
      if (!strayBytes) {
        strayBytes = true;
        file.warn(
            "not UTF-8, so read as Windows-1252, with letters such as '"
                + letter
                + "'; for another encoding write, say, "
                + file.with("encoding", "windows-1250"));
      }
      pending.position(at + 1);
      return letter;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
