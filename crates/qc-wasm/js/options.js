/**
 * @typedef {object} CommonOptions
 * @property {import("./dictionary.js").Dictionary} [dictionary] An archive that is compressed with a
 * dictionary needs the same dictionary to be decompressed.
 * @property {number} [memoryLimit] The approximate limit on memory, in bytes. By default there is none.
 * @property {(bytes: number) => void} [onProgress] Called often, with the total number of input bytes
 * processed so far.
 */

/**
 * @typedef {object} Level
 * @property {number} [level] From 0, the fastest, to 9, the smallest. The default is 6.
 */

/**
 * @typedef {object} OutputLimit
 * @property {number} [outputLimit] The most bytes to decompress. An archive that holds more gives a
 * `QcError`. By default there is no limit.
 */

/** @typedef {CommonOptions & Level} CompressOptions */
/** @typedef {CommonOptions & OutputLimit} DecompressOptions */
/** @typedef {CompressOptions & DecompressOptions} Options */
/** @typedef {"compress" | "decompress"} Direction */

/**
 * The options that are parameters of `quasicryth.h`, with their numbers there.
 * @type {Record<Direction, Record<string, number>>}
 */
const PARAMETERS = {
  compress: { level: 1, memoryLimit: 3 },
  decompress: { memoryLimit: 3, outputLimit: 4 },
};

/**
 * The names of the options of both directions, so that one object can serve both. Any other name is refused,
 * since a misspelled limit would silently be no limit.
 */
const NAMES = ["dictionary", "onProgress", ...Object.values(PARAMETERS).flatMap(Object.keys)];

const NO_LIMIT = 2n ** 64n - 1n;

/**
 * Checks `options`, and returns the number and value of each parameter that they set.
 * @param {Direction} direction
 * @param {Options} options
 * @returns {[number, bigint][]}
 */
export function parametersOf(direction, options) {
  if (typeof options !== "object") throw new TypeError("the options must be an object, such as { level: 3 }");
  return Object.entries(options).flatMap(([name, value]) => {
    if (!NAMES.includes(name)) throw new TypeError(`there is no option \`${name}\``);
    const parameter = PARAMETERS[direction][name];
    if (!parameter || value === undefined) return [];
    if (value === Infinity) return [[parameter, NO_LIMIT]];
    if (typeof value === "number" && Number.isSafeInteger(value) && value >= 0) return [[parameter, BigInt(value)]];
    throw new RangeError(`the option \`${name}\` must be a whole number that is not negative`);
  });
}
