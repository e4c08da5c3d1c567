// Bundles the page into one file, which works from a disk with no server. The arguments are the paths of the
// WebAssembly module and of the output.

import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { constants, gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

/**
 * @param {string} name
 * @param {string} constant A global name in the script, which is replaced by the string `text`.
 * @param {string} text
 */
function bundle(name, constant, text) {
  const entryPoints = [join(import.meta.dirname, name)];
  const define = { [constant]: JSON.stringify(text) };
  return buildSync({ entryPoints, define, bundle: true, minify: true, write: false }).outputFiles[0].text;
}

const [module, output] = process.argv.slice(2);
const packed = gzipSync(readFileSync(module), { level: constants.Z_BEST_COMPRESSION }).toString("base64");
const script = bundle("main.js", "WORKER_SOURCE", bundle("worker.js", "PACKED_MODULE", packed));
const hash = `sha256-${createHash("sha256").update(script).digest("base64")}`;
const template = readFileSync(join(import.meta.dirname, "index.html"), "utf8");
writeFileSync(output, template.replace("{hash}", hash).replace("{script}", () => script));
