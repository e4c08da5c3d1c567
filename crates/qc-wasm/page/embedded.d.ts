// What `assemble.js` puts into the page.

/** The source of the worker, with all that it imports. */
declare const WORKER_SOURCE: string;

/** The WebAssembly module, gzipped and in base 64. */
declare const PACKED_MODULE: string;
