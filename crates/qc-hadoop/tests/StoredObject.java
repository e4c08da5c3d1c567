import java.io.IOException;
import org.apache.hadoop.fs.FSInputStream;

/**
 * An object in a store, which counts the requests that S3A would make for it under its default policy.
 *
 * <p>A request runs to the end of the object until the first backward seek, and after that only as far as the read
 * that caused it. A seek takes effect at the next read, and a short one forwards stays within the open request.
 */
final class StoredObject extends FSInputStream {
  private static final int READAHEAD = 64 << 10;

  /** A read gives at most this much, as one from a socket does. */
  private static final int PACKET = 16 << 10;

  private final byte[] bytes;
  final long length;
  private long wanted;
  private long position;
  private long requestEnd = -1;
  private boolean isRandom;
  int requests;
  long transferred;

  StoredObject(byte[] bytes, long copies) {
    this.bytes = bytes;
    length = bytes.length * copies;
  }

  @Override
  public int read(byte[] buffer, int offset, int count) {
    if (wanted >= length) {
      return -1;
    }
    isRandom |= wanted < position;
    if (wanted < position || wanted >= requestEnd || wanted - position >= READAHEAD) {
      requests++;
      requestEnd = isRandom ? Math.min(length, wanted + Math.max(count, READAHEAD)) : length;
    }
    int given = (int) Math.min(Math.min(count, PACKET), requestEnd - wanted);
    for (int at = 0; at < given; at++) {
      buffer[offset + at] = bytes[(int) ((wanted + at) % bytes.length)];
    }
    transferred += given;
    position = wanted += given;
    return given;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public int available() {
    return (int) Math.min(length - position, Integer.MAX_VALUE);
  }

  @Override
  public void seek(long target) {
    wanted = target;
  }

  @Override
  public long getPos() {
    return wanted;
  }

  @Override
  public boolean seekToNewSource(long target) {
    return false;
  }
}
