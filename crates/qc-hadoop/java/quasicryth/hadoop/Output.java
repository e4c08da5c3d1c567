package quasicryth.hadoop;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Objects;
import org.apache.hadoop.io.compress.CompressionOutputStream;

/**
 * Writes an archive. As with Hadoop's other codecs, {@code flush} does not end a block. Writing after {@link
 * #finish} starts another frame, and joined frames read as one archive.
 */
final class Output extends CompressionOutputStream {
  private static final int BUFFER_BYTES = 64 << 10;

  /** The channel is closed between frames. */
  private final Channel channel;
  private final Channel.Call create;
  /** Gathers small writes, since each call to the native library is costly. */
  private final byte[] buffer = new byte[BUFFER_BYTES];
  private int buffered;
  /** After a failure no frame may follow, since the archive would look whole without the lost bytes. */
  private boolean isBroken;
  private boolean isClosed;

  Output(OutputStream out, int level, int blockSize, long memoryLimit) throws IOException {
    super(out);
    channel = Channel.writing(out);
    create = () -> Native.create(channel, level, blockSize, memoryLimit);
    channel.open(create);
  }

  @Override
  public void write(int value) throws IOException {
    makeRoom();
    buffer[buffered++] = (byte) value;
  }

  @Override
  public void write(byte[] data, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, data.length);
    for (int done = 0, count; done < length; done += count) {
      makeRoom();
      count = Math.min(length - done, buffer.length - buffered);
      System.arraycopy(data, offset + done, buffer, buffered, count);
      buffered += count;
    }
  }

  private void makeRoom() throws IOException {
    resetState();
    if (buffered == buffer.length) {
      drain(false);
    }
  }

  private void drain(boolean finishes) throws IOException {
    isBroken = true;
    channel.call(() -> {
      Native.write(channel.handle(), buffer, buffered);
      if (finishes) {
        Native.finish(channel.handle());
      }
      return 0;
    });
    isBroken = false;
    buffered = 0;
  }

  @Override
  public void finish() throws IOException {
    if (channel.isOpen()) {
      try {
        checkUsable();
        drain(true);
      } finally {
        channel.close();
      }
    }
  }

  /** Starts a frame, unless one is open. */
  @Override
  public void resetState() throws IOException {
    checkUsable();
    if (!channel.isOpen()) {
      channel.open(create);
    }
  }

  private void checkUsable() throws IOException {
    if (isBroken || isClosed) {
      throw new IOException("Quasicryth: " + (isClosed ? "the stream is closed" : "an earlier write failed"));
    }
  }

  @Override
  public void close() throws IOException {
    try {
      super.close();
    } finally {
      isClosed = true;
    }
  }
}
