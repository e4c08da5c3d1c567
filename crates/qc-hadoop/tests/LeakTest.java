import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.SequenceFile;
import org.apache.hadoop.io.Text;
import quasicryth.hadoop.QuasicrythCodec;

/** Streams that are never closed are freed all the same. Run it with a heap of 64 MiB. */
public final class LeakTest {
  private static final int MIB = 1 << 20;

  private LeakTest() {}

  /** The one argument is a scratch folder. */
  public static void main(String[] args) throws Exception {
    QuasicrythCodec codec = new QuasicrythCodec();
    codec.getConf().set(QuasicrythCodec.LEVEL, "1");
    sequenceFilesOpenForEver(codec, new Path(args[0], "leak.seq"));
    if (Files.exists(java.nio.file.Path.of("/proc/self/status"))) {
      nativeMemoryComesBack(codec);
    }
  }

  /** The reader leaves two of its four streams open. */
  private static void sequenceFilesOpenForEver(QuasicrythCodec codec, Path path) throws IOException {
    Configuration conf = new Configuration();
    try (SequenceFile.Writer writer = SequenceFile.createWriter(conf, SequenceFile.Writer.file(path), SequenceFile.Writer.keyClass(Text.class),
        SequenceFile.Writer.valueClass(Text.class), SequenceFile.Writer.compression(SequenceFile.CompressionType.BLOCK, codec))) {
      writer.append(new Text("key"), new Text("value"));
    }
    for (int open = 0; open < 3000; open++) {
      try (SequenceFile.Reader reader = new SequenceFile.Reader(conf, SequenceFile.Reader.file(path))) {
        Text value = new Text();
        Checks.check(reader.next(new Text(), value) && value.toString().equals("value"), "open " + open);
      }
    }
  }

  /** Each stream holds a block of 4 MiB, so all of them would hold 1,200. */
  private static void nativeMemoryComesBack(QuasicrythCodec codec) throws IOException {
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (OutputStream out = codec.createOutputStream(archive)) {
      out.write("line".repeat(MIB).getBytes());
    }
    long before = residentBytes();
    for (int open = 0; open < 300; open++) {
      Checks.check(codec.createInputStream(new ByteArrayInputStream(archive.toByteArray())).read() == 'l', "open " + open);
      if (open % 10 == 0) {
        System.gc();
      }
    }
    Checks.check(residentBytes() - before < 600L * MIB, "native memory is freed");
  }

  private static long residentBytes() throws IOException {
    String status = Files.readString(java.nio.file.Path.of("/proc/self/status"));
    return Long.parseLong(status.split("VmRSS:")[1].trim().split(" ")[0]) << 10;
  }
}
