// Puts the engine, the scripts and the styles into one HTML file.
// Usage: node build.mjs ENGINE.wasm COMMON.css OUT.html

import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const [engine, commonStyle, output] = process.argv.slice(2);

/** @type {(path: string) => string} */
const read = (path) => readFileSync(path, "utf8");

/** @type {(entry: string, define?: Record<string, string>) => string} */
const bundle = (entry, define = {}) =>
  buildSync({ entryPoints: [entry], bundle: true, minify: true, write: false, target: "es2022", define }).outputFiles[0].text;

const script = bundle("main.ts", { WORKER_SOURCE: JSON.stringify(bundle("worker.ts")) });
if (script.includes("<!--")) throw new Error("the script would not survive inside a script element");

/** @type {Record<string, string>} */
const parts = {
  // The browser runs only the script with this hash, so no text that reaches the page can become code.
  hash: `sha256-${createHash("sha256").update(script).digest("base64")}`,
  style: read(commonStyle) + read("style.css"),
  engine: gzipSync(readFileSync(engine), { level: 9 }).toString("base64"),
  script,
  licences: `The editors are CodeMirror.\n\n${read("node_modules/@codemirror/view/LICENSE")}`,
};
writeFileSync(output, read("index.html").replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]));
