package quasicryth.hadoop;

import java.io.IOException;
import java.io.InputStream;
import org.apache.hadoop.fs.Seekable;
import org.apache.hadoop.io.compress.SplitCompressionInputStream;

/**
 * Reads the blocks that begin in a split, and then as many more as it takes to finish the last line.
 *
 * <p>Hadoop's line reader stops once {@link #getPos} is beyond the split's end. The position therefore passes
 * the end exactly when the first byte of another split's block is delivered, and no read spans two blocks.
 */
final class SplitInput extends SplitCompressionInputStream {
  private final Channel channel;
  private final long ownedBytes;
  private long delivered;

  SplitInput(InputStream in, long start, long end, long memoryLimit) throws IOException {
    super(in, start, end);
    if (!(in instanceof Seekable) || start < 0 || end < start) {
      throw new IOException("Quasicryth: a split needs a seekable stream, and a range within it");
    }
    Window window = new Window(in);
    channel = Channel.seeking(window, StreamLength.of(in, window, end));
    long[] extent = new long[Native.EXTENT_LENGTH];
    channel.open(() -> Native.openSplit(channel, start, end, memoryLimit, extent));
    ownedBytes = extent[Native.OWNED_BYTES];
    window.plan(extent[Native.INPUT_START], extent[Native.INPUT_END]);
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    int count = Reads.some(channel, buffer, offset, length);
    delivered += Math.max(count, 0);
    return count;
  }

  @Override
  public int read() throws IOException {
    return Reads.one(this);
  }

  /**
   * Within the split, the position advances in proportion to the bytes delivered, so that Hadoop can show
   * progress.
   */
  @Override
  public long getPos() {
    if (delivered > ownedBytes) {
      return getAdjustedEnd() + 1;
    }
    long span = getAdjustedEnd() - getAdjustedStart();
    return getAdjustedStart() + Math.min(span, (long) (span * ((double) delivered / Math.max(ownedBytes, 1))));
  }

  @Override
  public void resetState() throws IOException {
    throw new IOException("Quasicryth: a split cannot be reset");
  }

  @Override
  public void close() throws IOException {
    channel.close();
    super.close();
  }
}
