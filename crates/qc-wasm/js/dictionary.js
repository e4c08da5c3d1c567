import { viewOf } from "./bytes.js";

/**
 * What a dictionary was made of. It is for this package alone, and so is no method.
 * @type {(dictionary: Dictionary) => { bytes: Uint8Array, isFile: boolean }}
 */
export let sourceOf;

/** What inputs of one kind have in common. Keep one and use it again, since its tables take time to make. */
export class Dictionary {
  #bytes;
  #isFile = true;

  /** @param {import("./bytes.js").Bytes} file What `qc --train` wrote. It is copied now, and checked at first use. */
  constructor(file) {
    this.#bytes = viewOf(file).slice();
  }

  /**
   * Takes an earlier version of the data as the dictionary, as `qc --patch-from` does.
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
