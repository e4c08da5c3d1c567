import java.io.IOException;

/** What the tests share. */
final class Checks {
  interface Action {
    void run() throws Exception;
  }

  private Checks() {}

  static IOException failure(Action action) throws Exception {
    try {
      action.run();
    } catch (IOException expected) {
      return expected;
    }
    throw new AssertionError("it did not fail");
  }

  static void check(boolean holds, String what) {
    if (!holds) {
      throw new AssertionError(what);
    }
  }
}
