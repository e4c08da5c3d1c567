import { WORD_BYTES } from "./instance.js";
import { parametersOf } from "./options.js";

/** A status and two directives of `quasicryth.h`. */
const QC_MORE = 1;
const QC_CONTINUE = 0;
const QC_END = 2;

/** A `qc_input` or a `qc_output` is three words: data, size and position. */
const FIELDS = 3;
const STRUCTURE_BYTES = FIELDS * WORD_BYTES;

const BUFFER_BYTES = 256 << 10;
const ALLOCATED_BYTES = 2 * (STRUCTURE_BYTES + BUFFER_BYTES);

/** One stream, in either direction, with its two buffers in an instance's memory. */
export class Coder {
  #instance;
  #direction;
  #context = 0;
  /** The address of the `qc_input`. The `qc_output` follows it, and then the input and output buffers. */
  #input = 0;

  /**
   * @param {import("./instance.js").Instance} instance
   * @param {import("./options.js").Direction} direction
   * @param {import("./options.js").Options} options
   */
  constructor(instance, direction, options) {
    const parameters = parametersOf(direction, options);
    const dictionary = options.dictionary === undefined ? 0 : instance.dictionary(options.dictionary);
    const prefix = `qc_${direction}or`;
    this.#instance = instance;
    this.#direction = direction;
    this.#input = instance.allocate(ALLOCATED_BYTES);
    this.#context = instance.pointer(`${prefix}_new`);
    try {
      for (const [parameter, value] of parameters) instance.checked(`${prefix}_set`, this.#context, parameter, value);
      instance.checked(`${prefix}_set_dictionary`, this.#context, dictionary);
      if (options.onProgress) instance.call(`${prefix}_report_progress`, this.#context);
    } catch (error) {
      this.free();
      throw error;
    }
  }

  /**
   * Yields the output for `bytes`, coding only as far as the caller iterates.
   * @param {Uint8Array} bytes
   * @param {boolean} isLast Whether the stream ends after these bytes.
   */
  *code(bytes, isLast) {
    for (let start = 0; start < bytes.length; start += BUFFER_BYTES) {
      yield* this.#codePart(bytes.subarray(start, start + BUFFER_BYTES), QC_CONTINUE);
    }
    if (isLast) yield* this.#codePart(new Uint8Array(), QC_END);
  }

  /**
   * @param {Uint8Array} part
   * @param {number} directive
   */
  *#codePart(part, directive) {
    const [instance, input] = [this.#instance, this.#input];
    const output = input + STRUCTURE_BYTES;
    const inputData = output + STRUCTURE_BYTES;
    const outputData = inputData + BUFFER_BYTES;
    instance.bytes.set(part, inputData);
    instance.words(input, FIELDS).set([inputData, part.length, 0]);
    for (let status = QC_MORE; status === QC_MORE; ) {
      instance.words(output, FIELDS).set([outputData, BUFFER_BYTES, 0]);
      try {
        status = instance.checked(`qc_${this.#direction}_stream`, this.#context, output, input, directive);
      } finally {
        // Output that precedes an error is valid, so it is yielded before the error is thrown.
        const [, , written] = instance.words(output, FIELDS);
        if (written > 0) yield instance.bytes.slice(outputData, outputData + written);
      }
    }
  }

  free() {
    this.#instance.free(`qc_${this.#direction}or_free`, this.#context);
    this.#instance.free("qc_release", this.#input, ALLOCATED_BYTES);
  }
}
