import { join, viewOf } from "./bytes.js";
import { Coder } from "./coder.js";
import { Instance } from "./instance.js";

/** @import { Direction, Options } from "./options.js" */

/** An instance's memory never shrinks, so one that has grown beyond this is left to the garbage collector. */
const MAX_KEPT_BYTES = 256 << 20;

/** A compiled module, and the choice of an instance for each use of it. */
export class Library {
  #module;
  /**
   * It serves call after call, and so keeps the tables of dictionaries.
   * @type {Instance | undefined}
   */
  #kept;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.#module = module;
  }

  /**
   * A coder with an instance of its own, whose memory goes when it does.
   * @param {Direction} direction
   * @param {Options} options
   */
  coder(direction, options) {
    let total = 0;
    const { onProgress } = options;
    return new Coder(new Instance(this.#module, (bytes) => onProgress?.((total += bytes))), direction, options);
  }

  /**
   * @param {Direction} direction
   * @param {import("./bytes.js").Bytes} bytes
   * @param {Options} options
   */
  codeWhole(direction, bytes, options) {
    const input = viewOf(bytes);
    // The callback might call us again, or throw, and the kept instance would survive neither.
    if (options.onProgress) return join([...this.coder(direction, options).code(input, true)]);
    const instance = (this.#kept ??= new Instance(this.#module));
    let coder;
    try {
      coder = new Coder(instance, direction, options);
      return join([...coder.code(input, true)]);
    } finally {
      coder?.free();
      if (instance.isBroken || instance.bytes.length > MAX_KEPT_BYTES) this.#kept = undefined;
    }
  }
}
