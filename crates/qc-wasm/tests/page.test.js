import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

import { fixtures, golden, log, qc, same } from "./support.js";

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-quic"] });
after(() => browser.close());

async function openPage(context) {
  const [page, complaints] = [await browser.newPage(), []];
  page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || complaints.push(request.url()));
  page.on("pageerror", (error) => complaints.push(error));
  page.on("console", (message) => complaints.push(message.text()));
  context.after(() => assert.deepEqual(complaints, []));
  await page.goto(pathToFileURL(process.env.QC_PAGE).href);
  return page;
}

const choose = (page, id, name, buffer) => page.setInputFiles(id, { name, mimeType: "text/html", buffer });

async function saved(page) {
  await page.waitForSelector("#save");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

test("the page makes an archive with progress, and opens it again", async (context) => {
  const [page, text] = [await openPage(context), log(100000)];
  await page.evaluate(() => {
    const bar = document.querySelector("progress");
    window.values = [];
    new MutationObserver(() => window.values.push(bar.value)).observe(bar, { attributes: true });
  });
  await choose(page, "#original", "app.log", text);
  const archive = await saved(page);
  assert(archive.name === "app.log.qc" && same(archive.bytes, qc([], text)));
  assert((await page.evaluate(() => window.values)).filter((value) => value > 0 && value < 1).length > 3);

  await choose(page, "#archive", archive.name, archive.bytes);
  const opened = await saved(page);
  assert(opened.name === "app.log" && same(opened.bytes, text));
  assert((await page.textContent("#preview")).startsWith(log(3).toString()));
});

test("it says what is wrong, and offers what is intact", async (context) => {
  const [page, text] = [await openPage(context), log(30000)];
  await choose(page, "#archive", "cut.qc", qc(["--block-size=64K"], text).subarray(0, -900));
  const { name, bytes } = await saved(page);
  assert(name === "cut.partial" && bytes.length > 0 && same(bytes, text.subarray(0, bytes.length)));
  assert.match(await page.textContent("#status"), /truncated/);

  const dictionary = "0.2.0/trained.dictionary";
  await choose(page, "#archive", "record.qc", qc(["-D", `${fixtures}/golden/${dictionary}`], log(3)));
  await page.getByText("needs dictionary").waitFor();
  assert(await page.isHidden("#save"));
  await choose(page, "#dictionary", "dictionary", golden(dictionary));
  assert(same((await saved(page)).bytes, log(3)));
});

test("names and contents are only ever text", async (context) => {
  const page = await openPage(context);
  await choose(page, "#archive", "<b>\u202egpj.qc", qc([], "<img src=x>\u001b"));
  await page.waitForSelector("#preview");
  assert.equal(await page.textContent("#save"), "Save <b>\\u{202e}gpj");
  assert.equal(await page.textContent("#preview"), "<img src=x>\\u{1b}");
});

test("a dropped file is taken, and work can be cancelled", async (context) => {
  const page = await openPage(context);
  await page.selectOption("#level", "9");
  await page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Array.from({ length: 3e6 }, (_, n) => (n * n) % 99991).join(" ")], "long"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  });
  await page.click("#cancel");
  assert.equal(await page.textContent("#status"), "Cancelled.");
  assert(await page.isHidden("#working"));
});

test("a browser imports the package with no bundler", async (context) => {
  const folder = new URL(".", import.meta.resolve("quasicryth"));
  const server = createServer(async ({ url }, response) => {
    const [, name, kind] = url.match(/^\/(\w+\.(js|wasm))$/) ?? [];
    response.setHeader("Content-Type", { js: "text/javascript", wasm: "application/wasm" }[kind] ?? "text/html");
    response.end(name && (await readFile(new URL(name, folder))));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  context.after(() => server.close().closeAllConnections());
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const decoded = await page.evaluate(async (text) => {
    const [{ CompressStream }, { DecompressStream }] = [await import("/index.js"), await import("/decode.js")];
    const archive = new Blob([text]).stream().pipeThrough(new CompressStream());
    return new Response(archive.pipeThrough(new DecompressStream())).text();
  }, log(9000).toString());
  assert(decoded === log(9000).toString());
});
