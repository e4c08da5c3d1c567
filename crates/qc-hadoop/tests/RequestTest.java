import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Random;
import org.apache.hadoop.io.compress.SplitCompressionInputStream;
import org.apache.hadoop.io.compress.SplittableCompressionCodec.READ_MODE;
import quasicryth.hadoop.QuasicrythCodec;

/** How many requests a task makes of an object store. The contents are noise, so an archive is as long as they are. */
public final class RequestTest {
  private static final int MIB = 1 << 20;
  private static final int FRAMES = 200;

  private final QuasicrythCodec codec = new QuasicrythCodec();

  private RequestTest() {
    codec.getConf().set(QuasicrythCodec.LEVEL, "1");
    codec.getConf().set(QuasicrythCodec.BLOCK_SIZE, "4m");
  }

  /** It takes no arguments. */
  public static void main(String[] args) throws IOException {
    RequestTest test = new RequestTest();
    test.splitsOfOneFrame();
    for (int size : new int[] {1000, 20_000, 160_000, MIB, 2_000_000}) {
      test.joinedFrames(size, FRAMES / 4 + 10);
    }
    // The file is longer than an int can say, and each frame takes a request.
    test.joinedFrames(40 * MIB, FRAMES + 10);
  }

  private void splitsOfOneFrame() throws IOException {
    byte[] data = noise(96 * MIB);
    byte[] archive = pack(data);
    int delivered = 0;
    for (long start = 0; start < archive.length; start += 32 * MIB) {
      StoredObject object = new StoredObject(archive, 1);
      long end = Math.min(start + 32 * MIB, archive.length);
      try (SplitCompressionInputStream in = open(object, start, end)) {
        byte[] buffer = new byte[MIB];
        for (int count; (count = in.read(buffer)) > 0 && in.getPos() <= end; delivered += count) {
          Checks.check(Arrays.equals(buffer, 0, count, data, delivered, delivered + count), "the contents at " + delivered);
        }
      }
      System.out.println("a split of 32 MiB: " + object.requests + " requests for " + object.transferred + " bytes");
      Checks.check(object.requests <= 5 && object.transferred < 37 * MIB, "the split at " + start);
    }
    Checks.check(delivered == data.length, "all of the contents");
  }

  private void joinedFrames(int size, int mostRequests) throws IOException {
    byte[] data = noise(size);
    byte[] frame = pack(data);
    StoredObject object = new StoredObject(frame, FRAMES);
    long start = object.length / 2;
    try (SplitCompressionInputStream in = open(object, start, start + frame.length)) {
      Checks.check(in.read() == Byte.toUnsignedInt(data[0]), "the first byte");
    }
    System.out.println("frames of " + size + " bytes: " + object.requests + " requests for " + object.transferred + " bytes");
    Checks.check(object.requests <= mostRequests, "frames of " + size + " bytes");
  }

  private SplitCompressionInputStream open(StoredObject object, long start, long end) throws IOException {
    return codec.createInputStream(object, null, start, end, READ_MODE.BYBLOCK);
  }

  private static byte[] noise(int size) {
    byte[] data = new byte[size];
    new Random(size).nextBytes(data);
    return data;
  }

  private byte[] pack(byte[] data) throws IOException {
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (OutputStream out = codec.createOutputStream(archive)) {
      out.write(data);
    }
    return archive.toByteArray();
  }
}
