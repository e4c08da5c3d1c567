package quasicryth.hadoop;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.hadoop.fs.Seekable;

/**
 * A stream for the native library to call. An exception cannot pass through that, so it is kept here,
 * and thrown once the library has returned.
 */
final class Channel {
  /** Work that may fail. */
  interface Call {
    long run() throws IOException;
  }

  private static final long FAILED = -1;

  private final InputStream in;
  private final OutputStream out;
  /** Where {@code in} is, as the library counts. */
  private long position;
  private long length = -1;
  private Exception failure;

  private Channel(InputStream in, OutputStream out, long position) {
    this.in = in;
    this.out = out;
    this.position = position;
  }

  /** Reads in order, from where {@code in} is. */
  static Channel reading(InputStream in) {
    return new Channel(in, null, 0);
  }

  /** Reads anywhere in a {@link Seekable} stream, whose last byte is at {@code least - 1} or later. */
  static Channel seeking(InputStream in, long least) throws IOException {
    Channel channel = new Channel(in, null, -1);
    channel.length = StreamLength.of(in, least);
    return channel;
  }

  static Channel writing(OutputStream out) {
    return new Channel(null, out, 0);
  }

  /** Calls the library, and throws the stream's own exception if that is why it failed. */
  long call(Call library) throws IOException {
    try {
      return library.run();
    } catch (IOException error) {
      if (failure instanceof RuntimeException) {
        throw (RuntimeException) failure;
      }
      throw failure == null ? error : (IOException) failure;
    }
  }

  private long guarded(Call call) {
    try {
      return failure == null ? call.run() : FAILED;
    } catch (IOException | RuntimeException error) {
      failure = error;
      return FAILED;
    }
  }

  long length() {
    return length;
  }

  /** Returns 0 only at the end. */
  long read(long from, byte[] buffer, int wanted) {
    return guarded(() -> {
      if (wanted == 0 || (length >= 0 && from >= length)) {
        return 0;
      }
      if (from != position) {
        ((Seekable) in).seek(from);
      }
      int count;
      do {
        count = in.read(buffer, 0, wanted);
      } while (count == 0);
      position = from + Math.max(count, 0);
      return Math.max(count, 0);
    });
  }

  long write(long from, byte[] buffer, int count) {
    return guarded(() -> {
      out.write(buffer, 0, count);
      return count;
    });
  }
}
