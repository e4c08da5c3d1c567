package quasicryth.hadoop;

import java.io.IOException;

/** The native library, once {@link Library} has loaded it. A handle stands for one of its streams. */
final class Native {
  /**
   * The version of this interface. Raise it whenever a method changes. {@link #revision} must return the same
   * number.
   */
  static final int REVISION = 1;

  /**
   * The index in a split's extent of the decompressed length of the blocks that begin in the split. Reading
   * may continue beyond those blocks.
   */
  static final int OWNED_BYTES = 0;

  /**
   * The indices in a split's extent of where its input starts and ends in the file. The input is the split's
   * blocks and the block after them.
   */
  static final int INPUT_START = 1;
  static final int INPUT_END = 2;

  static final int EXTENT_LENGTH = 3;

  private Native() {}

  static native int revision();

  static native long openWhole(Channel channel, long memoryLimit) throws IOException;

  /** Opens the blocks that begin between {@code start} and {@code end}, and fills in {@code extent}. */
  static native long openSplit(Channel channel, long start, long end, long memoryLimit, long[] extent) throws IOException;

  /** Reads bytes from a single block, and returns their number, which is 0 at the end. */
  static native int read(long handle, byte[] buffer, int offset, int length) throws IOException;

  static native long create(Channel channel, int level, int blockSize, long memoryLimit) throws IOException;

  static native void write(long handle, byte[] buffer, int length) throws IOException;

  static native void finish(long handle) throws IOException;

  static native void close(long handle);
}
