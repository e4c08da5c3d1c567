import { sourceOf } from "./dictionary.js";
import { errorOf, QcError } from "./error.js";

/** @import { Dictionary } from "./dictionary.js" */

/** The size of a pointer, and of a `size_t`. */
export const WORD_BYTES = 4;

const MAX_ALLOCATION_BYTES = 2 ** 31 - 1;

/** One instance of the module, with its own memory. Its functions are those of `quasicryth.h`. */
export class Instance {
  #functions;
  #memory;
  /** @type {WeakMap<Dictionary, number>} */
  #dictionaries = new WeakMap();
  /** @type {FinalizationRegistry<number>} */
  #unusedDictionaries = new FinalizationRegistry((pointer) => this.free("qc_dictionary_free", pointer));
  /** Whether a call ended in a trap or an exception. The instance's memory is then not safe to use again. */
  isBroken = false;

  /**
   * @param {WebAssembly.Module} module
   * @param {(bytes: number) => void} [progress]
   */
  constructor(module, progress = () => {}) {
    const { exports } = new WebAssembly.Instance(module, { host: { progress } });
    this.#functions = /** @type {Record<string, (...values: (number | bigint)[]) => number>} */ (exports);
    this.#memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  }

  /** A view of the whole memory. Any call may grow the memory, which leaves earlier views empty. */
  get bytes() {
    return new Uint8Array(this.#memory.buffer);
  }

  /**
   * A view of `count` words at `pointer`. Like `bytes`, it must not be kept across a call.
   * @param {number} pointer
   * @param {number} count
   */
  words(pointer, count) {
    return new Uint32Array(this.#memory.buffer, pointer, count);
  }

  /**
   * @param {string} name
   * @param {(number | bigint)[]} values
   */
  call(name, ...values) {
    try {
      return this.#functions[name](...values);
    } catch (error) {
      this.isBroken = true;
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      throw new QcError("INTERNAL", "the WebAssembly module stopped, perhaps because it ran out of memory", error);
    }
  }

  /**
   * Calls a function that returns a pointer. JavaScript would otherwise read an address beyond 2 GiB as
   * negative.
   * @param {string} name
   * @param {number[]} values
   */
  pointer(name, ...values) {
    return this.call(name, ...values) >>> 0;
  }

  /**
   * Calls a function that returns a status, and throws if the status is an error.
   * @param {string} name
   * @param {(number | bigint)[]} values
   */
  checked(name, ...values) {
    const status = this.call(name, ...values);
    if (status >= 0) return status;
    const start = this.pointer("qc_last_error");
    const message = this.bytes.subarray(start, this.bytes.indexOf(0, start));
    throw errorOf(status, new TextDecoder().decode(message));
  }

  /**
   * Calls a function that frees something, unless the instance is broken.
   * @param {string} name
   * @param {number[]} values
   */
  free(name, ...values) {
    if (!this.isBroken) this.call(name, ...values);
  }

  /** @param {number} size */
  allocate(size) {
    const pointer = size <= MAX_ALLOCATION_BYTES && this.pointer("qc_allocate", size);
    if (!pointer) throw new QcError("OUT_OF_MEMORY", `out of memory for ${size} bytes`);
    return pointer;
  }

  /**
   * Returns the pointer to `dictionary`. It is loaded once, and freed after its object is garbage-collected.
   * @param {Dictionary} dictionary
   */
  dictionary(dictionary) {
    const pointer = this.#dictionaries.get(dictionary) ?? this.#load(dictionary);
    this.#dictionaries.set(dictionary, pointer);
    return pointer;
  }

  /** @param {Dictionary} dictionary */
  #load(dictionary) {
    const { bytes, isFile } = sourceOf(dictionary);
    const size = WORD_BYTES + bytes.length;
    const result = this.allocate(size);
    try {
      this.bytes.set(bytes, result + WORD_BYTES);
      this.checked(isFile ? "qc_dictionary_load" : "qc_dictionary_new", result, result + WORD_BYTES, bytes.length);
      const [pointer] = this.words(result, 1);
      this.#unusedDictionaries.register(dictionary, pointer);
      return pointer;
    } finally {
      this.free("qc_release", result, size);
    }
  }
}
