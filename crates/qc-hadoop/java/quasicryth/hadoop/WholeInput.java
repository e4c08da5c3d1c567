package quasicryth.hadoop;

import java.io.IOException;
import java.io.InputStream;
import org.apache.hadoop.io.compress.CompressionInputStream;

/** Reads a whole archive from front to back, which needs no seeking. */
final class WholeInput extends CompressionInputStream {
  private final long memoryLimit;
  private Channel channel;
  private boolean isClosed;

  WholeInput(InputStream in, long memoryLimit) throws IOException {
    super(in);
    this.memoryLimit = memoryLimit;
    channel = Channel.reading(in);
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    if (!channel.isOpen() && !isClosed) {
      channel.open(() -> Native.openWhole(channel, memoryLimit));
    }
    return Reads.some(channel, buffer, offset, length);
  }

  @Override
  public int read() throws IOException {
    return Reads.one(this);
  }

  /** Starts a new archive where the underlying stream now is, as a sequence file does for each block. */
  @Override
  public void resetState() {
    channel.close();
    channel = Channel.reading(in);
  }

  @Override
  public void close() throws IOException {
    channel.close();
    isClosed = true;
    super.close();
  }
}
