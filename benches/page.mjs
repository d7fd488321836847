// Times the page in Chromium, by the page's own clock. After `.ci/dist page`:
//     cp benches/page.mjs target/web/bench.mjs && node target/web/bench.mjs target/dist/smallstep.html

import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const RUNS = 7;
const file = process.argv[2];

/** Presses Step as soon as the page takes it, and notes when step 1 is on show. */
function stepAtOnce() {
  const watcher = new MutationObserver(() => {
    if (document.body?.ariaBusy !== "false") return;
    if (document.getElementById("number")?.textContent !== "1") return document.getElementById("step")?.click();
    watcher.disconnect();
    requestAnimationFrame(() => (document.title = `${performance.now()} ms`));
  });
  watcher.observe(document, { subtree: true, attributeFilter: ["aria-busy"] });
}

const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
/** @type {number[]} */
const times = [];
for (let run = 0; run < RUNS; run++) {
  const page = await browser.newPage();
  // Each run has a new profile and window. Making them keeps the browser busy for a while, which is not the page's time.
  await page.waitForTimeout(2000);
  await page.addInitScript(stepAtOnce);
  await page.goto(pathToFileURL(file).href);
  await page.waitForFunction(() => document.title.endsWith(" ms"));
  times.push(parseFloat(await page.title()));
  await page.close();
}
await browser.close();
times.sort((a, b) => a - b);
console.log(`size: ${(statSync(file).size / 1e6).toFixed(1)} MB`);
console.log(`opening to first step: ${times[RUNS >> 1].toFixed(0)} ms; slowest ${times[RUNS - 1].toFixed(0)} ms`);
