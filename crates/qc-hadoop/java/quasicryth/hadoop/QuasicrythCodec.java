package quasicryth.hadoop;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.hadoop.conf.Configurable;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.compress.CompressionInputStream;
import org.apache.hadoop.io.compress.CompressionOutputStream;
import org.apache.hadoop.io.compress.Compressor;
import org.apache.hadoop.io.compress.Decompressor;
import org.apache.hadoop.io.compress.SplitCompressionInputStream;
import org.apache.hadoop.io.compress.SplittableCompressionCodec;

/**
 * Reads and writes {@code .qc} files, and splits them between tasks.
 *
 * <p>Each stream holds its own state, so there is no {@link Compressor} or {@link Decompressor} to pool.
 */
public final class QuasicrythCodec implements Configurable, SplittableCompressionCodec {
  /** The configuration key for the compression level, from 0 to 9. The default is 6. */
  public static final String LEVEL = "io.compression.codec.qc.level";

  /**
   * The configuration key for the block size, from 1k to 1g. The default is 16m. A file can be split between
   * tasks only at block boundaries.
   */
  public static final String BLOCK_SIZE = "io.compression.codec.qc.block.size";

  /**
   * The configuration key for the most native memory that one stream may use. A task that needs more fails.
   * The default, 0, means no limit.
   */
  public static final String MEMORY_LIMIT = "io.compression.codec.qc.memory.limit";

  /**
   * The configuration key for the folder that the native library is unpacked into, in place of {@code
   * java.io.tmpdir}. It can also be set as a system property.
   */
  public static final String TEMPORARY_FOLDER = "io.compression.codec.qc.tmpdir";

  private static final int DEFAULT_LEVEL = 6;
  private static final long DEFAULT_BLOCK_SIZE = 16 << 20;

  private Configuration conf = new Configuration(false);

  /** Creates a codec that uses the default settings until {@link #setConf} is called. */
  public QuasicrythCodec() {}

  @Override
  public void setConf(Configuration conf) {
    this.conf = conf;
  }

  @Override
  public Configuration getConf() {
    return conf;
  }

  @Override
  public String getDefaultExtension() {
    return ".qc";
  }

  @Override
  public CompressionOutputStream createOutputStream(OutputStream out) throws IOException {
    long level = setting(LEVEL, DEFAULT_LEVEL, 0, 9);
    long blockSize = setting(BLOCK_SIZE, DEFAULT_BLOCK_SIZE, 1 << 10, 1 << 30);
    loadLibrary();
    return new Output(out, (int) level, (int) blockSize, memoryLimit());
  }

  @Override
  public CompressionOutputStream createOutputStream(OutputStream out, Compressor unused) throws IOException {
    return createOutputStream(out);
  }

  @Override
  public CompressionInputStream createInputStream(InputStream in) throws IOException {
    loadLibrary();
    return new WholeInput(in, memoryLimit());
  }

  @Override
  public CompressionInputStream createInputStream(InputStream in, Decompressor unused) throws IOException {
    return createInputStream(in);
  }

  /** Opens a split. In either {@code mode}, a read stops at the end of a block. */
  @Override
  public SplitCompressionInputStream createInputStream(
      InputStream in, Decompressor unused, long start, long end, READ_MODE mode) throws IOException {
    loadLibrary();
    return new SplitInput(in, start, end, memoryLimit());
  }

  @Override
  public Class<? extends Compressor> getCompressorType() {
    return null;
  }

  @Override
  public Compressor createCompressor() {
    return null;
  }

  @Override
  public Class<? extends Decompressor> getDecompressorType() {
    return null;
  }

  @Override
  public Decompressor createDecompressor() {
    return null;
  }

  private void loadLibrary() throws IOException {
    Library.load(conf.get(TEMPORARY_FOLDER, System.getProperty(TEMPORARY_FOLDER, System.getProperty("java.io.tmpdir"))));
  }

  private long memoryLimit() throws IOException {
    return setting(MEMORY_LIMIT, 0, 0, Long.MAX_VALUE);
  }

  private long setting(String key, long usual, long least, long most) throws IOException {
    try {
      long value = conf.getLongBytes(key, usual);
      if (least <= value && value <= most) {
        return value;
      }
    } catch (IllegalArgumentException malformed) {
      // Fall through to the error below, which unlike this exception names the key.
    }
    throw new IOException("Quasicryth: " + key + " is " + conf.get(key) + ", not from " + least + " to " + most);
  }
}
