// The entry point `quasicryth/decode`, which only decompresses and so is a smaller download.

import { Library } from "./library.js";
import { compile } from "./load.js";
import { CodingStream } from "./stream.js";

export { Dictionary } from "./dictionary.js";
export { QcError } from "./error.js";

/** @typedef {import("./bytes.js").Bytes} Bytes */
/** @typedef {import("./error.js").ErrorCode} ErrorCode */
/** @typedef {import("./options.js").DecompressOptions} DecompressOptions */

const library = new Library(await compile(new URL("./decode.wasm", import.meta.url)));

/**
 * Decompresses an archive, or several joined end to end. Throws a `QcError` if the archive is damaged or cut
 * short. For an untrusted archive, set both `memoryLimit` and `outputLimit`.
 * @param {Bytes} archive
 * @param {DecompressOptions} [options]
 */
export function decompress(archive, options = {}) {
  return library.codeWhole("decompress", archive, options);
}

/**
 * A `TransformStream` from an archive to its contents. It emits only bytes that have passed their checksum.
 */
export class DecompressStream extends CodingStream {
  /** @param {DecompressOptions} [options] */
  constructor(options = {}) {
    super(library.coder("decompress", options));
  }
}
