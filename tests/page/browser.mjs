// Opens target/dist/smallstep.html from disk in Chromium. `.ci/page` runs the tests, and sets the two paths.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = process.env.SMALLSTEP_ROOT ?? "";
export const DIST = process.env.SMALLSTEP_DIST ?? "";
export const ADDRESS = pathToFileURL(`${DIST}/smallstep.html`).href;

const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
after(() => browser.close());

/** One person's visit to the page. */
export class Visit {
  /** @param {import("playwright-core").Page} page */
  constructor(page) {
    this.page = page;
  }

  async idle() {
    await this.page.waitForSelector('body[aria-busy="false"]');
  }

  /** @param {string} selector */
  async text(selector) {
    return (await this.page.locator(selector).innerText()).trim();
  }

  /** Whether the middle of an element is on the screen, and covered by nothing. @param {string} selector */
  async isInView(selector) {
    return this.page.locator(selector).evaluate((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    });
  }

  /** @param {string} id */
  async press(id) {
    await this.page.click(`#${id}`);
    await this.idle();
  }

  /** @param {string} editor @param {string} text */
  async write(editor, text) {
    await this.page.focus(`#${editor} .cm-content`);
    await this.page.keyboard.press("Control+A");
    await this.page.keyboard.insertText(text);
  }

  /** Types an entry, and does not wait for its end. @param {string} text */
  async send(text) {
    await this.write("entry", text);
    await this.page.keyboard.press("Enter");
  }

  /** Types an entry, and gives the last reply. @param {string} text */
  async enter(text) {
    await this.send(text);
    await this.idle();
    return this.text("#log > :last-child");
  }

  /** The name and the text of the file that an action downloads. @param {() => Promise<unknown>} action */
  async downloaded(action) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return [file.suggestedFilename(), readFileSync(await file.path(), "utf8")];
  }
}

/**
 * Does a test in a new profile with no network. It fails if the page throws, or asks for anything outside itself.
 * @param {(visit: Visit) => Promise<void>} steps
 * @param {import("playwright-core").BrowserContextOptions & { address?: string }} options
 */
export async function visiting(steps, { address = ADDRESS, ...options } = {}) {
  const context = await browser.newContext({ offline: true, locale: "en-US", ...options });
  /** @type {string[]} */
  const faults = [];
  context.on("request", (request) => {
    const url = request.url();
    if (!url.startsWith(ADDRESS) && !/^(blob|data):/.test(url)) faults.push(`a request for ${url}`);
  });
  context.on("weberror", (thrown) => faults.push(String(thrown.error())));
  const visit = new Visit(await context.newPage());
  try {
    await visit.page.goto(address);
    await visit.idle();
    await steps(visit);
  } finally {
    await context.close();
  }
  assert.deepEqual(faults, []);
}
