import { viewOf } from "./bytes.js";

/**
 * Returns the bytes that a dictionary was made from. This is not a method, so that it stays private to the
 * package.
 * @type {(dictionary: Dictionary) => { bytes: Uint8Array, isFile: boolean }}
 */
export let sourceOf;

/**
 * A dictionary, which helps to compress small inputs of one kind. Reuse the same object, since its tables
 * take time to build.
 */
export class Dictionary {
  #bytes;
  #isFile = true;

  /**
   * @param {import("./bytes.js").Bytes} file The bytes of a file that `qc --train` wrote. They are copied at
   * once, and checked when the dictionary is first used.
   */
  constructor(file) {
    this.#bytes = viewOf(file).slice();
  }

  /**
   * Makes a dictionary from any bytes, usually an earlier version of the data, as `qc --patch-from` does.
   * @param {import("./bytes.js").Bytes} content
   */
  static fromContent(content) {
    const dictionary = new Dictionary(content);
    dictionary.#isFile = false;
    return dictionary;
  }

  static {
    sourceOf = (dictionary) => {
      if (!(dictionary instanceof Dictionary)) throw new TypeError("the option `dictionary` must be a Dictionary");
      return { bytes: dictionary.#bytes, isFile: dictionary.#isFile };
    };
  }
}
