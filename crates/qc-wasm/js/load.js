/**
 * Compiles the module at `url`, which in Node is a file.
 * @param {URL} url
 */
export async function compile(url) {
  // An import of `node:fs` would stop a bundler that builds for the browser.
  const fs = url.protocol === "file:" && globalThis.process?.getBuiltinModule?.("node:fs");
  if (fs) return WebAssembly.compile(fs.readFileSync(url));
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  // Compiling while it downloads is allowed only if the server knows the type.
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}
