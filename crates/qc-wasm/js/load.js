/**
 * Compiles the module at `url`, which in Node is a file.
 * @param {URL} url
 */
export async function compile(url) {
  // A static import of `node:fs` would make a bundler fail when it builds for the browser.
  const fs = url.protocol === "file:" && globalThis.process?.getBuiltinModule?.("node:fs");
  if (fs) return WebAssembly.compile(fs.readFileSync(url));
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  // Compiling during the download is allowed only if the server sends the right content type.
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}
