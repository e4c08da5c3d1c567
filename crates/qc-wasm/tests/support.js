// The tests run on the installed package, as `.ci/javascript` sets it up.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const fixtures = process.env.QC_FIXTURES;

export const qc = (flags, input) => execFileSync(process.env.QC, flags, { input, maxBuffer: Infinity });

export const golden = (name) => readFileSync(join(fixtures, "golden", name));

export const rows = (table) =>
  readFileSync(join(fixtures, table), "utf8").trimEnd().split("\n").map((line) => line.split("\t"));

/** A log of about 35 bytes a line. */
export function log(lines) {
  const line = (number) => `${1700000000 + 3 * number} GET /items/${(number * number) % 9973} ${200 + (number % 3)} café\n`;
  return Buffer.from(Array.from({ length: lines }, (_, number) => line(number)).join(""));
}

export const same = (actual, expected) => Buffer.compare(actual, expected) === 0;
