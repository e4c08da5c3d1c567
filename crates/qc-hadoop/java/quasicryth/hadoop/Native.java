package quasicryth.hadoop;

import java.io.IOException;

/** The native library, once {@link Library} has loaded it. A handle stands for one of its streams. */
final class Native {
  /** It changes whenever a method here does, and must be what {@link #revision} returns. */
  static final int REVISION = 1;

  /** In a split's extent, the length of the contents of the blocks that begin in it. Reading may go on beyond them. */
  static final int OWNED_BYTES = 0;

  /** In a split's extent, where those blocks and the one after them start and end in the file. */
  static final int INPUT_START = 1;
  static final int INPUT_END = 2;

  static final int EXTENT_LENGTH = 3;

  private Native() {}

  static native int revision();

  static native long openWhole(Channel channel, long memoryLimit) throws IOException;

  /** It fills in {@code extent}. */
  static native long openSplit(Channel channel, long start, long end, long memoryLimit, long[] extent) throws IOException;

  /** Returns bytes of one block only, and 0 at the end. */
  static native int read(long handle, byte[] buffer, int offset, int length) throws IOException;

  static native long create(Channel channel, int level, int blockSize, long memoryLimit) throws IOException;

  static native void write(long handle, byte[] buffer, int length) throws IOException;

  static native void finish(long handle) throws IOException;

  static native void close(long handle);
}
