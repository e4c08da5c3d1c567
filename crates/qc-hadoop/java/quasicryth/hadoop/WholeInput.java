package quasicryth.hadoop;

import java.io.IOException;
import java.io.InputStream;
import org.apache.hadoop.io.compress.CompressionInputStream;

/** An archive from front to back, which needs no seeking. */
final class WholeInput extends CompressionInputStream {
  /** The handle until the first read. */
  private static final long UNOPENED = 0;
  private static final long CLOSED = -1;

  private final long memoryLimit;
  private Channel channel;
  private long handle = UNOPENED;

  WholeInput(InputStream in, long memoryLimit) throws IOException {
    super(in);
    Native.load();
    this.memoryLimit = memoryLimit;
    channel = Channel.reading(in);
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    if (handle == UNOPENED) {
      handle = Native.openWhole(channel, memoryLimit);
    }
    return Reads.some(channel, handle, buffer, offset, length);
  }

  @Override
  public int read() throws IOException {
    return Reads.one(this);
  }

  /** Starts a new archive where the underlying stream now is, as a sequence file does for each block. */
  @Override
  public void resetState() {
    Native.close(handle);
    handle = UNOPENED;
    channel = Channel.reading(in);
  }

  @Override
  public void close() throws IOException {
    Native.close(handle);
    handle = CLOSED;
    super.close();
  }
}
