import { join, viewOf } from "./bytes.js";
import { Coder } from "./coder.js";
import { Instance } from "./instance.js";

/** @import { Direction, Options } from "./options.js" */

/** An instance's memory never shrinks, so an instance that has grown beyond this size is not reused. */
const MAX_KEPT_BYTES = 256 << 20;

/** A compiled module. It decides for each call whether to reuse an instance or to create one. */
export class Library {
  #module;
  /**
   * The instance that is reused from call to call, so that its dictionaries keep their tables.
   * @type {Instance | undefined}
   */
  #kept;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.#module = module;
  }

  /**
   * Creates a coder with an instance of its own, whose memory is garbage-collected with the coder.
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
    // The callback might call the library again or throw, and either would break the reused instance.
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
