package quasicryth.hadoop;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;

/**
 * Connects a Java stream, which the native library calls, with the native stream that reads or writes it.
 *
 * <p>An exception cannot pass through the library, so the channel keeps it and throws it once the library has
 * returned.
 *
 * <p>The library refers to a channel only weakly, and the native stream is freed when the channel is
 * collected. So nothing leaks with callers that never close a stream, such as Hadoop's {@code
 * SequenceFile.Reader}.
 */
final class Channel {
  /** Work that may fail. */
  interface Call {
    long run() throws IOException;
  }

  /** Moves up to {@code count} bytes between the start of a buffer and a stream. It returns 0 only at the end. */
  private interface Transfer {
    int move(long position, byte[] buffer, int count) throws IOException;
  }

  private static final long FAILED = -1;
  private static final long UNKNOWN = -1;

  /** No stream of the library has this handle. */
  private static final long NONE = 0;

  private static final Cleaner CLEANER = Cleaner.create();

  private final Transfer transfer;
  private final long length;
  private Exception failure;
  private long handle = NONE;
  private Cleaner.Cleanable release;

  private Channel(Transfer transfer, long length) {
    this.transfer = transfer;
    this.length = length;
  }

  /** A channel that reads {@code in} sequentially, from its current position. */
  static Channel reading(InputStream in) {
    return new Channel((position, buffer, wanted) -> {
      int count;
      do {
        count = in.read(buffer, 0, wanted);
      } while (count == 0);
      return Math.max(count, 0);
    }, UNKNOWN);
  }

  /** A channel that reads at any position in a stream of the given length. */
  static Channel seeking(Window window, long length) {
    return new Channel(window::read, length);
  }

  static Channel writing(OutputStream out) {
    return new Channel((position, buffer, count) -> {
      out.write(buffer, 0, count);
      return count;
    }, UNKNOWN);
  }

  /**
   * Runs {@code opening}, and keeps the handle of the native stream that it returns. No native stream may be
   * open yet.
   */
  void open(Call opening) throws IOException {
    long opened = call(opening);
    handle = opened;
    release = CLEANER.register(this, () -> Native.close(opened));
  }

  boolean isOpen() {
    return handle != NONE;
  }

  long handle() {
    return handle;
  }

  /** Frees the library's stream, if one is open. The Java stream stays open. */
  void close() {
    if (isOpen()) {
      handle = NONE;
      release.clean();
    }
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
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Called by the native library, for the length of the stream. */
  long length() {
    return length;
  }

  /**
   * Called by the native library, to read into {@code buffer} or to write all of it. Returns the number of
   * bytes moved, or {@code FAILED}.
   */
  long transfer(long position, byte[] buffer) {
    try {
      return failure == null ? transfer.move(position, buffer, buffer.length) : FAILED;
    } catch (IOException | RuntimeException error) {
      failure = error;
      return FAILED;
    }
  }
}
