import assert from "node:assert/strict";
import { Readable, Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { compress, CompressStream, DecompressStream } from "quasicryth";

import { log, qc, same } from "./support.js";

const text = log(30000);

function* pieces(bytes, size) {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}

const through = (bytes, size, stream) => ReadableStream.from(pieces(bytes, size)).pipeThrough(stream);

test("chunks of any size give the same archive, and the same contents", async () => {
  assert(new CompressStream() instanceof TransformStream);
  for (const [input, size] of [[log(100), 1], [text, 4099], [text, text.length], [log(0), 1]]) {
    const archive = await buffer(through(input, size, new CompressStream({ level: 1 })));
    assert(same(archive, compress(input, { level: 1 })));
    assert(same(await buffer(through(archive, size, new DecompressStream())), input));
  }
});

test("they fit Node's own pipelines", async () => {
  const chunks = [];
  const sink = new Writable({ write: (chunk, _, done) => done(void chunks.push(chunk)) });
  await pipeline(Readable.from(pieces(text, 70000)), new CompressStream({ level: 0 }), new DecompressStream(), sink);
  assert(same(Buffer.concat(chunks), text));
});

test("the whole blocks of a truncated archive come before its error", async () => {
  const [archive, chunks] = [qc(["-1", "--block-size=64K"], text), []];
  await assert.rejects(
    async () => {
      for await (const chunk of through(archive.subarray(0, archive.length >> 1), Infinity, new DecompressStream())) {
        chunks.push(chunk);
      }
    },
    { code: "TRUNCATED" },
  );
  const delivered = Buffer.concat(chunks);
  assert(delivered.length > text.length / 3 && same(delivered, text.subarray(0, delivered.length)));
});

test("an error or a cancellation reaches the writer", async () => {
  const [failing, cancelled] = [new DecompressStream(), new DecompressStream()];
  const [failed, writer] = [failing.writable.getWriter(), cancelled.writable.getWriter()];
  failed.write(text);
  await assert.rejects(buffer(failing.readable), { code: "NOT_AN_ARCHIVE" });
  await assert.rejects(failed.closed, { code: "NOT_AN_ARCHIVE" });
  await cancelled.readable.cancel(new Error("enough"));
  await assert.rejects(writer.write(text), /enough/);
  await assert.rejects(buffer(ReadableStream.from(["text"]).pipeThrough(new CompressStream())), TypeError);
});

test("a small chunk of a vast archive is decoded only as far as it is read", async () => {
  const frame = compress(new Uint8Array(1 << 20), { level: 1 });
  let decoded = 0;
  const stream = new DecompressStream({ onProgress: (bytes) => (decoded = bytes) });
  const reader = through(Buffer.concat(Array(5000).fill(frame)), Infinity, stream).getReader();
  await reader.read();
  await setTimeout(20);
  assert(decoded > 0 && decoded <= 2 * frame.length);
  await reader.cancel();
});
