package quasicryth.hadoop;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.apache.hadoop.fs.Seekable;

/** Finds where a stream ends. The index is there, and Hadoop tells a codec only where its split is. */
final class StreamLength {
  private StreamLength() {}

  /** {@code in} is {@link Seekable}, and is probably at least {@code hint} long. */
  static long of(InputStream in, long hint) throws IOException {
    long known = hint > 0 && has(in, hint - 1) ? hint : 0;
    // Most file systems say what is left, up to the largest int. Nothing is believed until it is read.
    while (has(in, known)) {
      long guess = known + 1 + Math.max(in.available(), 0);
      if (guess == known + 1 || !has(in, guess - 1)) {
        return search(in, known + 1);
      }
      known = guess;
    }
    return known;
  }

  /** Doubles its steps until one passes the end, and then halves them. */
  private static long search(InputStream in, long known) throws IOException {
    long step = 1;
    for (; has(in, known + step - 1); step *= 2) {
      known += step;
    }
    while ((step /= 2) > 0) {
      known += has(in, known + step - 1) ? step : 0;
    }
    return known;
  }

  /** Whether there is a byte at this position. If so, the stream is left after it. */
  private static boolean has(InputStream in, long position) throws IOException {
    try {
      ((Seekable) in).seek(position);
      return in.read() >= 0;
    } catch (EOFException beyond) {
      return false;
    }
  }
}
