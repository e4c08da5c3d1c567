import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.SequenceFile;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.apache.hadoop.mapreduce.RecordReader;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.lib.input.FileSplit;
import org.apache.hadoop.mapreduce.lib.input.LineRecordReader;
import org.apache.hadoop.mapreduce.task.TaskAttemptContextImpl;
import org.apache.hadoop.util.LineReader;
import org.apache.spark.sql.execution.datasources.HadoopLineRecordReader;
import quasicryth.hadoop.QuasicrythCodec;

/** Every line exactly once, at every split point, under the real line readers of Hadoop and of Spark. */
public final class SplitTest {
  private static final int BLOCK = 1024;
  private static final List<Function<byte[], RecordReader<LongWritable, Text>>> READERS =
      List.of(LineRecordReader::new, HadoopLineRecordReader::new);

  private final Configuration conf = new Configuration();
  private final TaskAttemptContext task;
  private final CompressionCodec codec;
  private final java.nio.file.Path file;
  private int splits;

  private SplitTest(String folder) {
    conf.set(QuasicrythCodec.LEVEL, "1");
    conf.set(QuasicrythCodec.BLOCK_SIZE, "1k");
    task = new TaskAttemptContextImpl(conf, new TaskAttemptID());
    file = java.nio.file.Path.of(folder, "lines.qc");
    codec = new CompressionCodecFactory(conf).getCodec(new Path(file.toUri()));
    Checks.check(codec instanceof QuasicrythCodec, "the service loader finds the codec");
  }

  /** The one argument is a scratch folder. */
  public static void main(String[] args) throws Exception {
    SplitTest test = new SplitTest(args[0]);
    test.linesShorterAndLongerThanBlocks();
    test.delimitersAcrossBlocks();
    test.framesOfAFewBytes();
    test.anArchiveInAStoredBlock();
    test.damageFailsATask();
    test.aCutArchiveGivesEveryWholeBlock();
    test.wholeStreamsAndSequenceFiles();
    test.failuresKeepTheirCause();
    System.out.println("passed, with " + test.splits + " splits read");
  }

  private void linesShorterAndLongerThanBlocks() throws Exception {
    String text = "first\n\n" + "ab".repeat(2 * BLOCK) + "\n" + "a line\n".repeat(300) + "c".repeat(BLOCK) + "\nlast";
    checkEverySplit(text, pack(text), null);
    checkEverySplit("", pack(""), null);
  }

  /** The delimiter, or only a start of it, lies at each place across the end of a block. */
  private void delimitersAcrossBlocks() throws Exception {
    for (String[] pair : new String[][] {{null, "\n"}, {null, "\r"}, {null, "\r\n"}, {"\r\n", "\r\n"}, {"</r>", "</r>"}, {"</r>", "</x"}}) {
      String delimiter = pair[0] == null ? pair[1] : pair[0];
      StringBuilder text = new StringBuilder();
      for (int before = 0; before <= pair[1].length(); before++) {
        text.append("one").append(before).append(delimiter);
        text.append("x".repeat(BLOCK - text.length() % BLOCK - before)).append(pair[1]).append("two").append(delimiter);
      }
      checkEverySplit(text.toString(), pack(text.toString()), pair[0]);
    }
  }

  /** Short frames of up to five bytes, some empty or padded, around a long one. */
  private void framesOfAFewBytes() throws Exception {
    Random random = new Random(1);
    for (String delimiter : new String[] {null, "\r\n", "</r>"}) {
      List<String> words = delimiter == null ? List.of("\n", "\r", "\r\n", "a", "bc") : List.of(delimiter, delimiter, "a", "bc");
      StringBuilder text = new StringBuilder();
      random.ints(60, 0, words.size()).forEach(word -> text.append(words.get(word)));
      ByteArrayOutputStream archive = new ByteArrayOutputStream();
      for (int at = 0, end; at < text.length(); at = end) {
        end = Math.min(text.length(), at + random.nextInt(6));
        archive.write(pack(text.substring(at, end)));
        archive.write(new byte[random.nextInt(8) / 7 * 3]);
      }
      String more = ("more" + words.get(0)).repeat(500);
      archive.write(pack(more));
      archive.write(pack("end"));
      checkEverySplit(text + more + "end", archive.toByteArray(), delimiter);
    }
  }

  private void anArchiveInAStoredBlock() throws Exception {
    byte[] noise = new byte[BLOCK + 100];
    new Random(2).nextBytes(noise);
    String text = new String(pack(new String(noise, ISO_8859_1)), ISO_8859_1);
    byte[] archive = pack(text);
    Checks.check(new String(archive, ISO_8859_1).contains(text.substring(0, BLOCK)), "the inner archive is stored");
    checkEverySplit(text, archive, null);
  }

  private void damageFailsATask() throws Exception {
    byte[] whole = pack("some line\n".repeat(300));
    for (int at = 0; at < whole.length; at++) {
      byte[] flipped = whole.clone();
      flipped[at] ^= 0x10;
      for (byte[] archive : List.of(flipped, Arrays.copyOf(whole, Math.max(at, 1)), Arrays.copyOfRange(whole, at + 1, whole.length))) {
        if (archive.length > 0) {
          Files.write(file, archive);
          Checks.failure(() -> read(READERS.get(0), null, 0, archive.length / 2, archive.length));
        }
      }
    }
  }

  /** As with Spark's {@code ignoreCorruptFiles}, each task keeps the lines that it read before it failed. */
  private void aCutArchiveGivesEveryWholeBlock() throws Exception {
    StringBuilder text = new StringBuilder();
    new Random(3).ints(600, 0, 1000).forEach(number -> text.append("line ").append(number).append('\n'));
    byte[] whole = pack(text.toString());
    for (int length = 1; length < whole.length; length += 7) {
      Files.write(file, Arrays.copyOf(whole, length));
      ByteArrayOutputStream blocks = new ByteArrayOutputStream();
      Checks.failure(() -> codec.createInputStream(new ByteArrayInputStream(Files.readAllBytes(file))).transferTo(blocks));
      List<String> expected = text.substring(0, text.lastIndexOf("\n", blocks.size() - 1) + 1).lines().toList();
      for (Function<byte[], RecordReader<LongWritable, Text>> reader : READERS) {
        List<String> lines = new ArrayList<>();
        String message = "";
        for (int start = 0; start < length; start += 300) {
          try {
            readSplit(reader.apply(null), start, Math.min(start + 300, length), lines);
          } catch (IOException error) {
            message = error.getMessage();
          }
        }
        Checks.check(lines.equals(expected) && message.contains("truncated; qc -d --recover"), "cut to " + length + ": " + message);
      }
    }
  }

  private void wholeStreamsAndSequenceFiles() throws Exception {
    String text = "a line of text\n".repeat(20_000);
    try (InputStream in = codec.createInputStream(new ByteArrayInputStream(pack(text)))) {
      Checks.check(in.read() == 'a' && new String(in.readAllBytes(), ISO_8859_1).equals(text.substring(1)), "a whole stream");
    }
    for (SequenceFile.CompressionType type : List.of(SequenceFile.CompressionType.RECORD, SequenceFile.CompressionType.BLOCK)) {
      Path path = new Path(file.resolveSibling(type + ".seq").toUri());
      try (SequenceFile.Writer writer = SequenceFile.createWriter(conf, SequenceFile.Writer.file(path), SequenceFile.Writer.keyClass(LongWritable.class),
          SequenceFile.Writer.valueClass(Text.class), SequenceFile.Writer.compression(type, codec))) {
        for (int key = 0; key < 100; key++) {
          writer.append(new LongWritable(key), new Text("value " + key));
        }
      }
      try (SequenceFile.Reader reader = new SequenceFile.Reader(conf, SequenceFile.Reader.file(path))) {
        Text value = new Text();
        for (int key = 0; key < 100; key++) {
          Checks.check(reader.next(new LongWritable(), value) && value.toString().equals("value " + key), type + " " + key);
        }
      }
    }
  }

  private void failuresKeepTheirCause() throws Exception {
    IOException full = new IOException("the disk is full");
    OutputStream out = codec.createOutputStream(new OutputStream() {
      @Override
      public void write(int value) throws IOException {
        throw full;
      }
    });
    Checks.check(Checks.failure(() -> out.write(new byte[1 << 20])) == full, "the stream's own exception");
    Checks.check(Checks.failure(out::close).getMessage().contains("an earlier write failed"), "no end record after a failure");

    byte[] archive = pack("text");
    conf.set(QuasicrythCodec.MEMORY_LIMIT, "1m");
    Checks.check(Checks.failure(() -> codec.createInputStream(new ByteArrayInputStream(archive)).read()).getMessage().contains("memory"), "the limit");
    conf.set(QuasicrythCodec.LEVEL, "high");
    Checks.check(Checks.failure(() -> pack("text")).getMessage().contains("qc.level is high"), "a bad setting is named");
  }

  private void checkEverySplit(String text, byte[] archive, String delimiter) throws Exception {
    Files.write(file, archive);
    List<String> expected = new ArrayList<>();
    try (LineReader plain = new LineReader(new ByteArrayInputStream(bytes(text)), bytes(delimiter))) {
      for (Text line = new Text(); plain.readLine(line) > 0; ) {
        expected.add(string(line));
      }
    }
    for (Function<byte[], RecordReader<LongWritable, Text>> reader : READERS) {
      for (int cut = 1; cut <= archive.length; cut++) {
        Checks.check(read(reader, delimiter, 0, cut, archive.length).equals(expected), "a cut at " + cut + " with " + delimiter);
      }
      for (int size : new int[] {1, 13, 40, 150}) {
        int[] cuts = new int[(archive.length + size - 1) / size + 1];
        Arrays.setAll(cuts, number -> Math.min(number * size, archive.length));
        Checks.check(read(reader, delimiter, cuts).equals(expected), "splits of " + size + " with " + delimiter);
      }
    }
  }

  /** The lines of the splits between these cuts. */
  private List<String> read(Function<byte[], RecordReader<LongWritable, Text>> newReader, String delimiter, int... cuts) throws Exception {
    List<String> lines = new ArrayList<>();
    for (int at = 1; at < cuts.length; at++) {
      readSplit(newReader.apply(bytes(delimiter)), cuts[at - 1], cuts[at], lines);
    }
    return lines;
  }

  private void readSplit(RecordReader<LongWritable, Text> reader, int start, int end, List<String> lines) throws Exception {
    splits++;
    try (reader) {
      reader.initialize(new FileSplit(new Path(file.toUri()), start, end - start, null), task);
      while (reader.nextKeyValue()) {
        lines.add(string(reader.getCurrentValue()));
      }
    }
  }

  private byte[] pack(String text) throws IOException {
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (OutputStream out = codec.createOutputStream(archive)) {
      out.write(bytes(text));
    }
    return archive.toByteArray();
  }

  private static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(ISO_8859_1);
  }

  private static String string(Text line) {
    return new String(line.getBytes(), 0, line.getLength(), ISO_8859_1);
  }
}
