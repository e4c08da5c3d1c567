import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import * as whole from "quasicryth";
import * as decodeOnly from "quasicryth/decode";

import { fixtures, golden, log, qc, rows, same } from "./support.js";

const archives = rows("golden.tsv").filter(([name]) => !name.endsWith(".dictionary"));

for (const [entry, { decompress, Dictionary }] of Object.entries({ whole, decodeOnly })) {
  test(`${entry} opens every golden archive`, () => {
    assert(archives.length > 200);
    for (const [name, , digest] of archives) {
      const [, release, needed] = name.match(/^(.*)\/[^.]+\.[^.]+\.([^.]+)\.qc$/) ?? [];
      const dictionary = needed && new Dictionary(golden(`${release}/${needed}.dictionary`));
      assert.equal(createHash("sha256").update(decompress(golden(name), { dictionary })).digest("hex"), digest, name);
    }
  });

  test(`${entry} refuses what the library refuses, in the same words`, () => {
    for (const [name, message] of rows("refused.tsv")) {
      assert.throws(() => decompress(readFileSync(join(fixtures, "refused", name))), { name: "QcError", message }, name);
    }
  });
}

test("it writes the same bytes as the command, for every kind of input", () => {
  const kinds = new Map(archives.filter(([name]) => name.split("/")[1].split(".").length === 3).map(([name, , digest]) => [digest, name]));
  assert(kinds.size > 30);
  for (const name of kinds.values()) {
    const input = whole.decompress(golden(name));
    for (const level of [0, 2, 6]) assert(same(whole.compress(input, { level }), qc([`-${level}`], input)), `${name}, ${level}`);
  }
});

test("and at every level", () => {
  const inputs = [log(8000), whole.decompress(golden("0.1.0/prose.all.qm56")), log(5)];
  for (const input of inputs) {
    assert(same(whole.compress(input), qc([], input)));
    for (let level = 0; level <= 9; level++) assert(same(whole.compress(input, { level }), qc([`-${level}`], input)), level);
  }
});

test("no damage makes it trap, with addresses of 32 bits", () => {
  const options = { memoryLimit: 256 << 20, outputLimit: 1 << 20 };
  const small = archives.filter(([name]) => name.split("/")[1].split(".").length === 3 && !name.startsWith("0.1.0/"));
  const names = [...small.map(([name]) => name).filter((name) => golden(name).length < 20000), "0.1.0/prose.all.qm56"];
  for (const name of names) {
    const [archive, original] = [golden(name), decodeOnly.decompress(golden(name))];
    for (let trial = 0; trial < 12; trial++) {
      const damaged = Uint8Array.from(archive);
      damaged[(trial ** 4 + 5 * trial + 5) % archive.length] ^= 1 << trial % 8;
      try {
        assert(same(decodeOnly.decompress(damaged, options), original), name);
      } catch (error) {
        assert(error instanceof decodeOnly.QcError && error.code !== "INTERNAL", `${name}, ${trial}: ${error}`);
      }
    }
  }
});
