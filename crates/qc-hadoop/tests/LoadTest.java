import java.io.ByteArrayOutputStream;
import java.io.IOException;
import quasicryth.hadoop.QuasicrythCodec;

/** Loads the library where {@code java.io.tmpdir} is of no use. */
public final class LoadTest {
  private LoadTest() {}

  /** With a folder as its argument, loading must fail until the codec is given that. With none, it must succeed. */
  public static void main(String[] args) throws Exception {
    QuasicrythCodec codec = new QuasicrythCodec();
    if (args.length > 0) {
      String message = Checks.failure(() -> emptyArchive(codec)).getMessage();
      Checks.check(message.contains("java.library.path") && message.contains(QuasicrythCodec.TEMPORARY_FOLDER), message);
      codec.getConf().set(QuasicrythCodec.TEMPORARY_FOLDER, args[0]);
    }
    Checks.check(emptyArchive(codec).length > 0, "an archive is written");
  }

  private static byte[] emptyArchive(QuasicrythCodec codec) throws IOException {
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    codec.createOutputStream(archive).close();
    return archive.toByteArray();
  }
}
