import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import { compress, decompress, Dictionary } from "quasicryth";

import { fixtures, golden, log, qc, same } from "./support.js";

const text = log(3000);

test("any kind of bytes will do, and nothing else", () => {
  const archive = compress(text);
  const padded = Uint8Array.of(7, ...archive, 7);
  for (const bytes of [archive, archive.buffer, new DataView(padded.buffer, 1, archive.length)]) {
    assert(same(decompress(bytes), text));
  }
  assert.deepEqual(decompress(compress(new Uint8Array())), new Uint8Array());
  for (const other of ["text", 5, [1, 2], null]) assert.throws(() => compress(other), TypeError);
});

test("bad options are refused", () => {
  assert.throws(() => compress(text, { level: 10 }), { code: "ARGUMENT", message: "level 10 is not from 0 to 9" });
  for (const level of [-1, 1.5, "3", NaN]) assert.throws(() => compress(text, { level }), RangeError);
  assert.throws(() => compress(text, 3), TypeError);
  assert.throws(() => decompress(text, { outputlimit: 5 }), /no option `outputlimit`/);
  assert.throws(() => compress(text, { dictionary: text }), /must be a Dictionary/);
});

test("errors have codes, and leave the module working", () => {
  const archive = compress(text, { level: 1 });
  const flipped = archive.with(archive.length >> 1, ~archive[archive.length >> 1]);
  const cases = {
    NOT_AN_ARCHIVE: [text],
    TRUNCATED: [archive.subarray(0, -1)],
    DAMAGED: [flipped],
    TRAILING_BYTES: [Uint8Array.of(...archive, 1)],
    OUTPUT_LIMIT: [archive, { outputLimit: text.length - 1 }],
    MEMORY_LIMIT: [archive, { memoryLimit: 1000 }],
  };
  for (const [code, values] of Object.entries(cases)) assert.throws(() => decompress(...values), { code });
  assert(same(decompress(archive, { outputLimit: text.length, memoryLimit: Infinity }), text));
});

test("dictionaries and patches are the command's", (context) => {
  const [record, name] = [log(4), "0.2.0/trained.dictionary"];
  const dictionary = new Dictionary(golden(name));
  const archive = compress(record, { dictionary });
  assert(same(archive, qc(["-D", join(fixtures, "golden", name)], record)));
  assert(same(decompress(archive, { dictionary }), record));
  assert.throws(() => decompress(archive), { code: "DICTIONARY", message: /needs dictionary/ });
  assert.throws(() => compress(record, { dictionary: new Dictionary(text) }), { code: "DICTIONARY" });

  const folder = mkdtempSync(join(tmpdir(), "qc-"));
  context.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "old"), text);
  const patch = qc(["--patch-from", join(folder, "old")], log(3001));
  assert(patch.length < 200 && same(decompress(patch, { dictionary: Dictionary.fromContent(text) }), log(3001)));
});

test("progress is reported within a block, and the callback may call again or throw", () => {
  const [long, reports] = [log(60000), []];
  const onProgress = (bytes) => reports.push(bytes) && compress(text.subarray(0, 99));
  assert(same(decompress(compress(long, { onProgress })), long));
  assert(reports.length > 3 && reports.at(-1) === long.length);
  assert.throws(() => compress(long, { onProgress: () => assert.fail("stop") }), /stop/);
  assert(same(decompress(compress(text)), text));
});
