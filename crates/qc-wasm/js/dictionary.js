import { viewOf } from "./bytes.js";

/** @type {WeakMap<Dictionary, { bytes: Uint8Array, isFile: boolean }>} */
const sources = new WeakMap();

/** What inputs of one kind have in common. Keep one and use it again, since its tables take time to make. */
export class Dictionary {
  /** @param {import("./bytes.js").Bytes} file What `qc --train` wrote. It is copied now, and checked at first use. */
  constructor(file) {
    sources.set(this, { bytes: viewOf(file).slice(), isFile: true });
  }

  /**
   * Takes an earlier version of the data as the dictionary, as `qc --patch-from` does.
   * @param {import("./bytes.js").Bytes} content
   */
  static fromContent(content) {
    const dictionary = new Dictionary(content);
    sourceOf(dictionary).isFile = false;
    return dictionary;
  }

  get [Symbol.toStringTag]() {
    return "Dictionary";
  }
}

/** @param {Dictionary} dictionary */
export function sourceOf(dictionary) {
  const source = sources.get(dictionary);
  if (!source) throw new TypeError("the option `dictionary` must be a Dictionary");
  return source;
}
