// The page's controls. The work itself is in `worker.js`.

/* global WORKER_SOURCE */

/** @import { Job, Report, Result } from "./worker.js" */

const SUFFIX = /(?<=.)\.(qc|qm56)$/i;
const PREVIEW_BYTES = 16 << 10;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

const status = element("status", HTMLElement);
const working = element("working", HTMLElement);
const progress = element("progress", HTMLProgressElement);
const save = element("save", HTMLAnchorElement);
const preview = element("preview", HTMLElement);
const dictionary = element("dictionary", HTMLInputElement);
const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

/** @type {Worker | undefined} */
let worker;
/** @type {Job | undefined} */
let failedJob;

/**
 * Spells out control characters, and those that reorder text and so could disguise a name.
 * @param {string} text
 */
function escaped(text) {
  return text.replace(/(?![\n\r\t])[\p{Cc}\p{Bidi_Control}]/gu, (found) => `\\u{${found.charCodeAt(0).toString(16)}}`);
}

/** @param {Blob} blob */
const sizeOf = (blob) => `${blob.size.toLocaleString("en")} bytes`;

/**
 * Stops any work, and takes away any result.
 * @param {string} message
 * @param {boolean} hasFailed
 */
function reset(message, hasFailed = false) {
  worker?.terminate();
  URL.revokeObjectURL(save.href);
  worker = failedJob = undefined;
  working.hidden = save.hidden = preview.hidden = true;
  status.textContent = escaped(message);
  status.classList.toggle("failed", hasFailed);
}

/**
 * @param {Blob} output
 * @param {string} name
 */
function offer(output, name) {
  save.href = URL.createObjectURL(output);
  save.download = name;
  save.textContent = `Save ${escaped(name)}`;
  save.hidden = false;
}

/** @param {Blob} contents */
async function showStart(contents) {
  const offered = save.href;
  const text = await contents.slice(0, PREVIEW_BYTES).text();
  if (save.hidden || save.href !== offered) return;
  preview.textContent = escaped(text) + (contents.size > PREVIEW_BYTES ? "\n…" : "");
  preview.hidden = text === "" || text.includes("\0");
}

/**
 * @param {Job} job
 * @param {Result} result
 */
function finish(job, { output, error }) {
  const { direction, file } = job;
  const isOpening = direction === "decompress";
  const openedName = SUFFIX.test(file.name) ? file.name.replace(SUFFIX, "") : `${file.name}.out`;
  if (error === undefined) {
    reset(`${file.name}: ${sizeOf(file)} became ${sizeOf(output)}.`);
    offer(output, isOpening ? openedName : `${file.name}.qc`);
  } else {
    const hasStart = isOpening && output.size > 0;
    reset(`${file.name}: ${error}.${hasStart ? ` The first ${sizeOf(output)} are intact.` : ""}`, true);
    failedJob = job;
    if (hasStart) offer(output, `${openedName}.partial`);
  }
  if (isOpening) showStart(output);
}

/**
 * @param {Job["direction"]} direction
 * @param {File} file
 */
function start(direction, file) {
  const level = Number(element("level", HTMLSelectElement).value);
  const job = { direction, file, level, dictionary: dictionary.files?.[0] };
  reset(`${direction === "compress" ? "Compressing" : "Opening"} ${file.name}…`);
  progress.value = 0;
  working.hidden = false;
  worker = new Worker(workerUrl);
  worker.onerror = (event) => reset(`${file.name}: ${event.message ?? "the worker could not start"}.`, true);
  worker.onmessage = (/** @type {MessageEvent<Report>} */ { data: report }) => {
    if ("progress" in report) progress.value = report.progress;
    else finish(job, report);
  };
  worker.postMessage(job);
}

/**
 * @param {string} id
 * @param {Job["direction"]} direction
 */
function startOnChoice(id, direction) {
  const input = element(id, HTMLInputElement);
  input.onchange = () => {
    if (input.files?.length) start(direction, input.files[0]);
    // Otherwise choosing the same file again would do nothing.
    input.value = "";
  };
}

startOnChoice("archive", "decompress");
startOnChoice("original", "compress");
dictionary.onchange = () => failedJob && start(failedJob.direction, failedJob.file);
element("cancel", HTMLButtonElement).onclick = () => reset("Cancelled.");
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  // A file that is dropped on one of the inputs is handled by that input.
  if (event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  const [file, ...others] = Array.from(event.dataTransfer?.files ?? []);
  if (others.length > 0) reset("Drop one file at a time.", true);
  else if (file) start(SUFFIX.test(file.name) ? "decompress" : "compress", file);
};
