// Races the package against the command and against Node's own gzip and brotli, each on one thread.
// Usage: node bench.js UNPACKED-PACKAGE QC FILE...

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import zlib from "node:zlib";

const PASSES = 5;
const LONGEST_MILLISECONDS = 3000;

const [folder, qc, ...paths] = process.argv.slice(2);
/** @type {typeof import("./js/index.js")} */
const { compress, decompress } = await import(pathToFileURL(join(folder, "js/index.js")).href);

/**
 * The best time in seconds.
 * @param {() => unknown} work
 */
function time(work) {
  let best = Infinity;
  for (let pass = 0, began = performance.now(); pass < PASSES && performance.now() - began < LONGEST_MILLISECONDS; pass++) {
    const start = performance.now();
    work();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

/**
 * The archive's share of the size, and MB/s each way.
 * @typedef {(path: string, data: Buffer) => number[]} Contender
 */

/**
 * @param {(data: Uint8Array) => Uint8Array} pack
 * @param {(archive: Uint8Array) => Uint8Array} unpack
 * @returns {Contender}
 */
const inNode = (pack, unpack) => (path, data) => {
  /** @type {Uint8Array} */
  let archive = data;
  const seconds = [time(() => (archive = pack(data))), time(() => unpack(archive))];
  if (!data.equals(unpack(archive))) throw new Error(`the round trip changed ${path}`);
  return [archive.length / data.length, ...seconds.map((each) => data.length / each / 1e6)];
};

/**
 * @param {number} level
 * @returns {Contender}
 */
const native = (level) => (path, data) => {
  const scratch = mkdtempSync(join(tmpdir(), "qc-"));
  const archive = execFileSync(qc, [`-${level}c`, path], { maxBuffer: Infinity });
  writeFileSync(join(scratch, "a.qc"), archive);
  const run = (/** @type {string[]} */ ...flags) => time(() => execFileSync(qc, ["-T1", ...flags], { stdio: "ignore" }));
  const starting = run("--version");
  const seconds = [run(`-${level}c`, path), run("-dc", join(scratch, "a.qc"))];
  rmSync(scratch, { recursive: true });
  return [archive.length / data.length, ...seconds.map((each) => data.length / (each - starting) / 1e6)];
};

/** @type {Record<string, Contender>} */
const contenders = { "gzip -6": inNode(zlib.gzipSync, zlib.gunzipSync) };
for (const quality of [5, 11]) {
  const params = { [zlib.constants.BROTLI_PARAM_QUALITY]: quality };
  contenders[`brotli -${quality}`] = inNode((data) => zlib.brotliCompressSync(data, { params }), zlib.brotliDecompressSync);
}
for (const level of [0, 3, 6, 9]) {
  contenders[`Level ${level}, WebAssembly`] = inNode((data) => compress(data, { level }), decompress);
  contenders[`Level ${level}, native`] = native(level);
}

console.log("| | Size | Compress, MB/s | Decompress, MB/s |\n|---|--:|--:|--:|");
for (const [name, contender] of Object.entries(contenders)) {
  const results = paths.map((path) => contender(path, readFileSync(path)));
  const mean = (/** @type {number} */ at) => results.reduce((product, each) => product * each[at], 1) ** (1 / paths.length);
  console.log(`| ${name} | ${(100 * mean(0)).toFixed(1)}% | ${mean(1).toPrecision(3)} | ${mean(2).toPrecision(3)} |`);
}
