package quasicryth.hadoop;

import java.io.IOException;
import java.io.InputStream;
import org.apache.hadoop.fs.Seekable;

/**
 * Finds the length of a stream. An archive's index is at its end, but Hadoop tells a codec only the range of
 * its split.
 */
final class StreamLength {
  private StreamLength() {}

  /**
   * Probes at doubling positions until one is past the end, and then bisects. On most file systems {@code
   * available} gives the remaining length if that fits an int, so its first such answer is tried. Every guess
   * is confirmed by a read.
   *
   * <p>{@code in} is {@link Seekable}, is read through {@code window}, and is probably at least {@code hint} long.
   */
  static long of(InputStream in, Window window, long hint) throws IOException {
    long least = 0;
    long most = Long.MAX_VALUE;
    boolean mayAsk = true;
    for (boolean isWithin = true; least < most && !window.knowsLength(); ) {
      long guess = most == Long.MAX_VALUE ? Math.max(2 * least + 1, hint) : most - (most - least) / 2;
      int left = mayAsk && isWithin ? in.available() : 0;
      if (0 < left && left < Integer.MAX_VALUE) {
        guess = Math.max(least + 1, Math.min(((Seekable) in).getPos() + left, most));
        mayAsk = false;
      }
      isWithin = window.probe(guess - 1);
      if (isWithin) {
        least = guess;
      } else {
        most = guess - 1;
      }
    }
    return Math.min(most, window.length());
  }
}
