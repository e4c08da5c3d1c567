/** The error codes, in the order of the statuses -1, -2 and so on of `quasicryth.h`. */
const CODES = /** @type {const} */ ([
  "ARGUMENT",
  "OUTPUT_FULL",
  "NOT_AN_ARCHIVE",
  "TRUNCATED",
  "DAMAGED",
  "TRAILING_BYTES",
  "UNSUPPORTED",
  "DICTIONARY",
  "MEMORY_LIMIT",
  "OUTPUT_LIMIT",
  "OUT_OF_MEMORY",
  "INTERNAL",
]);

/** @typedef {typeof CODES[number]} ErrorCode */

/** The error that is thrown when compressing or decompressing fails. Its `code` tells the kind of failure. */
export class QcError extends Error {
  /**
   * @param {ErrorCode} code
   * @param {string} message
   * @param {unknown} [cause]
   */
  constructor(code, message, cause) {
    super(message, cause === undefined ? {} : { cause });
    this.name = "QcError";
    /** @readonly */
    this.code = code;
  }
}

/**
 * @param {number} status A negative status of `quasicryth.h`.
 * @param {string} message
 */
export function errorOf(status, message) {
  return new QcError(CODES[-status - 1] ?? "INTERNAL", message);
}
