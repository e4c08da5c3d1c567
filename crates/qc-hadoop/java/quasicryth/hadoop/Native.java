package quasicryth.hadoop;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** The native library, which the jar carries. A handle stands for one of its streams. */
final class Native {
  private static boolean isLoaded;

  private Native() {}

  /** Loading waits for the first stream, so that jobs on other files never need the library. */
  static synchronized void load() throws IOException {
    if (isLoaded) {
      return;
    }
    String platform = (System.getProperty("os.name") + "-" + System.getProperty("os.arch")).replace(" ", "");
    String name = System.mapLibraryName("qc_hadoop");
    try (InputStream library = Native.class.getResourceAsStream(platform + "/" + name)) {
      if (library == null) {
        throw new IOException("Quasicryth: this jar has no library for " + platform + "; build it there");
      }
      Path folder = Files.createTempDirectory("quasicryth");
      Path file = folder.resolve(name);
      try {
        Files.copy(library, file, StandardCopyOption.REPLACE_EXISTING);
        System.load(file.toAbsolutePath().toString());
      } catch (UnsatisfiedLinkError error) {
        throw new IOException("Quasicryth: the library does not load; java.io.tmpdir must allow programs", error);
      } finally {
        // A library stays loaded without its file.
        file.toFile().delete();
        folder.toFile().delete();
      }
    }
    isLoaded = true;
  }

  static native long openWhole(Channel channel, long memoryLimit) throws IOException;

  static native long openSplit(Channel channel, long start, long end, long memoryLimit) throws IOException;

  /** The contents of the blocks that begin in a split. Reading may go on beyond them. */
  static native long ownedBytes(long handle) throws IOException;

  /** Returns bytes of one block only, and 0 at the end. */
  static native int read(long handle, byte[] buffer, int offset, int length) throws IOException;

  static native long create(Channel channel, int level, int blockSize, long memoryLimit) throws IOException;

  static native void write(long handle, byte[] buffer, int length) throws IOException;

  static native void finish(long handle) throws IOException;

  static native void close(long handle);
}
