package quasicryth.hadoop;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Loads the native library from the jar. If that copy cannot be unpacked and run, loads the library from
 * {@code java.library.path}.
 */
final class Library {
  private static final String NAME = "qc_hadoop";

  private static boolean isLoaded;

  private Library() {}

  /** Called when the first stream is opened, so that jobs on other kinds of file never need the library. */
  static synchronized void load(String folder) throws IOException {
    if (isLoaded) {
      return;
    }
    try {
      loadFromJar(Path.of(folder));
    } catch (IOException | UnsatisfiedLinkError cause) {
      loadInstalled(folder, cause);
    }
    isLoaded = true;
  }

  private static void loadFromJar(Path parent) throws IOException {
    String platform = (System.getProperty("os.name") + "-" + System.getProperty("os.arch")).replace(" ", "");
    String name = System.mapLibraryName(NAME);
    try (InputStream library = Library.class.getResourceAsStream(platform + "/" + name)) {
      if (library == null) {
        throw new IOException("this jar has no library for " + platform + "; build the jar on that platform");
      }
      Path folder = Files.createTempDirectory(parent, "quasicryth");
      Path file = folder.resolve(name);
      try {
        Files.copy(library, file);
        System.load(file.toAbsolutePath().toString());
      } finally {
        // A library stays loaded without its file.
        file.toFile().delete();
        folder.toFile().delete();
      }
    }
  }

  private static void loadInstalled(String folder, Throwable jarFailure) throws IOException {
    try {
      System.loadLibrary(NAME);
      if (Native.revision() != Native.REVISION) {
        throw new UnsatisfiedLinkError("the library on java.library.path is from another release");
      }
    } catch (UnsatisfiedLinkError error) {
      throw new IOException("Quasicryth: the library does not load from " + folder + " (" + jarFailure + ") or from java.library.path ("
          + error.getMessage() + "); set " + QuasicrythCodec.TEMPORARY_FOLDER + " to a writable folder that is not mounted noexec", jarFailure);
    }
  }
}
