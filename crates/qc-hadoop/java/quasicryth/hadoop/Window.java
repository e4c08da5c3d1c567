package quasicryth.hadoop;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.apache.hadoop.fs.Seekable;

/**
 * Reads anywhere in a {@link Seekable} stream, with few and long reads.
 *
 * <p>Finding the index takes a backward seek. After one, S3A makes a separate request for each read, of just
 * that read's length. So this class buffers a stretch of the stream, and makes each fetch as long as is
 * likely to be used.
 */
final class Window {
  private static final int MIN_BYTES = 64 << 10;

  /** The most bytes that are fetched at once from the range given to {@link #plan}. */
  private static final int MAX_PLANNED_BYTES = 16 << 20;

  /** Reading over a gap of up to this length takes about as long as another request would. */
  private static final int MAX_GAP_BYTES = 2 << 20;

  /**
   * When reads are at most {@code MAX_GAP_BYTES} apart, a fetch covers at least this many such gaps.
   * Successive fetches double, up to this many times {@code MAX_GAP_BYTES}.
   */
  private static final int GAPS = 4;

  /** How far beyond a position to fetch when going backwards, which is enough for the header there. */
  private static final int HEADER_BYTES = 8 << 10;

  private final InputStream in;
  private byte[] bytes = new byte[0];
  private long start;
  private int count;
  /** Where the latest read began. */
  private long latest;
  /** The stream's length, once a fetch has come to its end. */
  private long length = Long.MAX_VALUE;
  private long plannedStart;
  private long plannedEnd;

  Window(InputStream in) {
    this.in = in;
  }

  /** Announces that the bytes in this range will be read in order, so that they are fetched in long reads. */
  void plan(long from, long to) {
    plannedStart = from;
    plannedEnd = to;
  }

  /**
   * Copies up to {@code wanted} bytes from position {@code from}, and returns their number, which is 0 only
   * at the end.
   */
  int read(long from, byte[] buffer, int wanted) throws IOException {
    if (from < length && !holds(from)) {
      move(from);
    }
    latest = from;
    if (!holds(from)) {
      return 0;
    }
    int copied = (int) Math.min(wanted, start + count - from);
    System.arraycopy(bytes, (int) (from - start), buffer, 0, copied);
    return copied;
  }

  /**
   * Whether the stream has a byte at this position. The bytes before it are fetched too, since the index is
   * there if the position is near the end.
   */
  boolean probe(long position) throws IOException {
    if (position < length && !holds(position)) {
      fetch(Math.max(position - MIN_BYTES, 0), position + HEADER_BYTES);
    }
    return holds(position);
  }

  boolean knowsLength() {
    return length != Long.MAX_VALUE;
  }

  long length() {
    return length;
  }

  private boolean holds(long position) {
    return start <= position && position < start + count;
  }

  private void move(long position) throws IOException {
    if (plannedStart <= position && position < plannedEnd) {
      fetch(position, position + Math.min(plannedEnd - position, MAX_PLANNED_BYTES));
      return;
    }
    long gap = Math.abs(position - latest);
    long size = gap > MAX_GAP_BYTES ? 0 : Math.min(Math.max(GAPS * gap, 2L * count), GAPS * MAX_GAP_BYTES);
    size = Math.max(size, MIN_BYTES);
    if (position < latest) {
      fetch(Math.max(position - size, 0), position + HEADER_BYTES);
    } else {
      fetch(position, position + size);
    }
  }

  private void fetch(long from, long to) throws IOException {
    int wanted = (int) (Math.min(to, length) - from);
    start = from;
    count = 0;
    if (bytes.length < wanted) {
      bytes = new byte[wanted];
    }
    try {
      ((Seekable) in).seek(from);
    } catch (EOFException beyond) {
      return;
    }
    for (int read; count < wanted && (read = in.read(bytes, count, wanted - count)) >= 0; ) {
      count += read;
    }
    if (count < wanted && (count > 0 || from == 0)) {
      length = from + count;
    }
  }
}
