package quasicryth.hadoop;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Loads the native library: the jar's own if it can be unpacked and run, and otherwise one on {@code java.library.path}. */
final class Library {
  private static final String NAME = "qc_hadoop";

  private static boolean isLoaded;

  private Library() {}

  /** Loading waits for the first stream, so that jobs on other files never need the library. */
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
        throw new IOException("this jar has no library for " + platform + "; build it there");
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
        throw new UnsatisfiedLinkError("the library on java.library.path is of another release");
      }
    } catch (UnsatisfiedLinkError error) {
      throw new IOException("Quasicryth: the library does not load from " + folder + " (" + jarFailure + ") or from java.library.path ("
          + error.getMessage() + "); set " + QuasicrythCodec.TEMPORARY_FOLDER + " to a folder that allows programs", jarFailure);
    }
  }
}
