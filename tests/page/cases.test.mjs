// The traces of tests/cases, taken in the page.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { DIST, ROOT, visiting } from "./browser.mjs";

/** @type {(text: string) => any[]} */
const jsonLines = (text) => text.trim().split("\n").map((line) => JSON.parse(line));

/** Chromium refuses many downloads in a row, so their texts are taken from the page instead. */
function keepDownloads() {
  const blobs = new Map();
  const create = URL.createObjectURL;
  URL.createObjectURL = (blob) => {
    const address = create(blob);
    blobs.set(address, blob);
    return address;
  };
  window.downloads = [];
  HTMLAnchorElement.prototype.click = function () {
    window.downloads.push(blobs.get(this.href).text());
  };
}

/** @type {(expected: any) => string} */
function entriesOf({ lang, program, state, max_steps }) {
  const cells = Object.entries(state.store ?? {}).map(([cell, value]) => `${cell} = ${value}`);
  const store = cells.length > 0 ? [`:store ${cells.join(", ")}`] : [];
  const input = state.in?.length > 0 ? [`:input ${state.in.join(" ")}`] : [];
  return [`:lang ${lang}`, ":reset", ...store, ...input, `:config ${program}`, `:export t.jsonl 0..${max_steps}`].join("\n");
}

/** The cases bracket their terms in their own way. The native program's are held to them by the Rust tests. */
function nativeTerms(/** @type {any} */ expected) {
  const script = `:set types off\n${entriesOf(expected)}`;
  execFileSync(`${DIST}/smallstep`, { input: script });
  return jsonLines(readFileSync("t.jsonl", "utf8")).map((line) => line.term);
}

test("every case has the same trace in the page", () =>
  visiting(async (visit) => {
    await visit.page.evaluate(keepDownloads);
    await visit.enter(":set types off");
    let count = 0;
    for (const file of readdirSync(`${ROOT}/tests/cases`).filter((name) => name.endsWith(".jsonl"))) {
      const cases = jsonLines(readFileSync(`${ROOT}/tests/cases/${file}`, "utf8"));
      await visit.enter(cases.map(entriesOf).join("\n"));
      const traces = await visit.page.evaluate(() => Promise.all(window.downloads.splice(0)));
      assert.equal(traces.length, cases.length);
      for (const [index, expected] of cases.entries()) {
        const lines = jsonLines(traces[index]);
        const steps = lines.filter((line) => line.rules).map(({ rules, state }) => ({ rules, state }));
        assert.deepEqual(steps, expected.steps.map(({ rules, state }) => ({ rules, state })), expected.program);
        assert.equal(lines.at(-1).status ?? "limit", expected.status, expected.program);
        assert.deepEqual(lines.map((line) => line.term), nativeTerms(expected), expected.program);
        count++;
      }
    }
    assert.equal(count, 382);
  }));
