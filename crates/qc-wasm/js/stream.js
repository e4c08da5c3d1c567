import { viewOf } from "./bytes.js";

/** @typedef {Uint8Array<ArrayBuffer>} Chunk */

/**
 * A `TransformStream` that produces its output only as it is read.
 *
 * A plain `TransformStream` must queue all the output of a chunk at once, which may be thousands of times the
 * chunk's size, and an error would discard what is queued. So this stream queues a generator for each chunk,
 * and its readable side runs the generators.
 *
 * @extends {TransformStream<import("./bytes.js").Bytes, Chunk>}
 */
export class CodingStream extends TransformStream {
  /** @param {import("./coder.js").Coder} coder */
  constructor(coder) {
    /** @type {Transformer<import("./bytes.js").Bytes, any>} */
    const transformer = {
      // The bytes are copied, since the writer may reuse its buffer before the generator has run.
      transform: (bytes, controller) => controller.enqueue(coder.code(viewOf(bytes).slice(), false)),
      flush: (controller) => controller.enqueue(coder.code(new Uint8Array(), true)),
    };
    super(transformer);
    const generators = /** @type {ReadableStream<any>} */ (this.readable);
    Object.defineProperty(this, "readable", { value: flatten(generators.getReader()) });
  }
}

/** @param {ReadableStreamDefaultReader<Iterator<Chunk>>} reader */
function flatten(reader) {
  /** @type {Iterator<Chunk>} */
  let chunks = [].values();
  /** @param {ReadableStreamDefaultController<Chunk>} controller */
  async function deliver(controller) {
    for (;;) {
      const chunk = chunks.next();
      if (!chunk.done) return controller.enqueue(chunk.value);
      const next = await reader.read();
      if (next.done) return controller.close();
      chunks = next.value;
    }
  }
  /** @type {UnderlyingDefaultSource<Chunk>} */
  const source = {
    pull: (controller) =>
      deliver(controller).catch((error) => {
        controller.error(error);
        // This fails the writable side too.
        return reader.cancel(error);
      }),
    cancel: (reason) => reader.cancel(reason),
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}
