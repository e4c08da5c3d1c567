// Does one job, off the page's thread.

/* global PACKED_MODULE */

import { Dictionary } from "../js/dictionary.js";
import { Library } from "../js/library.js";

/**
 * @typedef {object} Job
 * @property {import("../js/options.js").Direction} direction
 * @property {File} file
 * @property {number} level
 * @property {File} [dictionary]
 */

/** @typedef {{ output: Blob, error?: string }} Result After an error, the output is what came before it. */
/** @typedef {{ progress: number } | Result} Report */

const PROGRESS_STEPS = 200;

/** The output is kept in blobs of about this size, which the browser may move to the disk. */
const BLOB_BYTES = 16 << 20;

/** @param {Report} report */
const send = (report) => postMessage(report);

async function loadLibrary() {
  const packed = Uint8Array.from(atob(PACKED_MODULE), (character) => character.charCodeAt(0));
  const module = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Library(await WebAssembly.compile(await new Response(module).arrayBuffer()));
}

/** @param {Job} job */
async function* run({ direction, file, level, dictionary }) {
  let reported = 0;
  const coder = (await loadLibrary()).coder(direction, {
    level,
    dictionary: dictionary && new Dictionary(await dictionary.arrayBuffer()),
    onProgress(bytes) {
      if (bytes - reported >= file.size / PROGRESS_STEPS) send({ progress: (reported = bytes) / file.size });
    },
  });
  const reader = file.stream().getReader();
  for (let hasEnded = false; !hasEnded; ) {
    const { value, done } = await reader.read();
    yield* coder.code(value ?? new Uint8Array(), (hasEnded = done));
  }
}

onmessage = async (/** @type {MessageEvent<Job>} */ { data: job }) => {
  /** @type {BlobPart[]} */
  let parts = [];
  let looseBytes = 0;
  let error;
  try {
    for await (const chunk of run(job)) {
      parts.push(chunk);
      looseBytes += chunk.length;
      if (looseBytes >= BLOB_BYTES) [parts, looseBytes] = [[new Blob(parts)], 0];
    }
  } catch (thrown) {
    error = thrown instanceof Error ? thrown.message : String(thrown);
  }
  // With this type a browser saves the contents, and never runs them as a page.
  send({ output: new Blob(parts, { type: "application/octet-stream" }), error });
};
