package quasicryth.hadoop;

import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;

/**
 * The read methods that both input streams share. The streams must extend different Hadoop classes, so they
 * cannot have a common base class.
 */
final class Reads {
  private Reads() {}

  /** Reads from a single block, and returns what {@link InputStream#read(byte[], int, int)} would. */
  static int some(Channel channel, byte[] buffer, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, buffer.length);
    if (length == 0) {
      return 0;
    }
    int count = (int) channel.call(() -> Native.read(channel.handle(), buffer, offset, length));
    return count == 0 ? -1 : count;
  }

  /** The next byte, or -1 at the end. */
  static int one(InputStream in) throws IOException {
    byte[] one = new byte[1];
    return in.read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }
}
