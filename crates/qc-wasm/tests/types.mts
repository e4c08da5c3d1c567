// What a user of TypeScript writes. It is only compiled.

import { compress, CompressStream, Dictionary, QcError, type CompressOptions } from "quasicryth";
import { decompress, DecompressStream } from "quasicryth/decode";

const options: CompressOptions = { level: 3, dictionary: new Dictionary(new Uint8Array()) };
export const blob = new Blob([decompress(compress(new Uint8Array(), options), { outputLimit: 9 })]);
export const response = new Response(blob.stream().pipeThrough(new CompressStream()).pipeThrough(new DecompressStream()));
export const isCut = (error: unknown) => error instanceof QcError && error.code === "TRUNCATED";

// @ts-expect-error A string is not bytes.
compress("text");
// @ts-expect-error Nor are bytes a dictionary.
compress(new Uint8Array(), { dictionary: new Uint8Array() });
// @ts-expect-error There is no such code.
export const isLost = (error: QcError) => error.code === "LOST";
