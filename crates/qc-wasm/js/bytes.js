/** @typedef {ArrayBufferView | ArrayBufferLike} Bytes */

/**
 * Returns a `Uint8Array` over the same memory as `bytes`.
 * @param {Bytes} bytes
 */
export function viewOf(bytes) {
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  // `instanceof` would refuse a buffer from another frame.
  if (Object.prototype.toString.call(bytes).endsWith("ArrayBuffer]")) return new Uint8Array(bytes);
  throw new TypeError("expected bytes, such as a Uint8Array; for a string, use TextEncoder first");
}

/** @param {Uint8Array<ArrayBuffer>[]} chunks */
export function join(chunks) {
  if (chunks.length === 1) return chunks[0];
  const joined = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let position = 0;
  for (const chunk of chunks) {
    joined.set(chunk, position);
    position += chunk.length;
  }
  return joined;
}
