// What outlasts the page: the user's work and preferences in the browser, and work in a link.

import { lastName } from "./dom";
import type { Files } from "./protocol";

/** Stored and shared, so a change of this shape needs a new version that can still read this one. */
export interface Work {
  version: 1;
  /** The files that the user has opened or edited. */
  files: Files;
  /** The names of the files in the two editors. A built-in language has no file. */
  program: string;
  rules: string | null;
  /** Whether each editor has changed since the session read it. */
  isProgramEdited: boolean;
  areRulesEdited: boolean;
  /** What `:save` would write, and the rule file that it names, as the session read it. */
  script: string;
  scriptFiles: Files;
}

export interface Preferences {
  locale: string;
  theme: "light" | "dark" | null;
  zoom: number;
  history: string[];
}

const LINK_PREFIX = "#work=";
/** A short link can unpack to a great deal, so no more than this is read. */
const MOST_LINK_BYTES = 32 << 20;

export function emptyWork(): Work {
  const nothing = { isProgramEdited: false, areRulesEdited: false, script: "" };
  return { version: 1, files: filesOf({}), program: "", rules: null, scriptFiles: filesOf({}), ...nothing };
}

/** With no prototype, a file may have any name, even `constructor`. */
function filesOf(value: unknown): Files {
  const texts = Object.entries(value ?? {}).filter(([, text]) => typeof text === "string");
  return Object.assign(Object.create(null), Object.fromEntries(texts));
}

/** The text comes from outside, so each field is checked. */
function parseWork(json: string): Work {
  const read = JSON.parse(json);
  if (read.version !== 1 || typeof read.program !== "string" || typeof read.script !== "string") {
    throw new Error("this is not work of version 1");
  }
  return {
    version: 1,
    files: filesOf(read.files),
    program: read.program,
    rules: typeof read.rules === "string" ? read.rules : null,
    isProgramEdited: read.isProgramEdited === true,
    areRulesEdited: read.areRulesEdited === true,
    script: read.script,
    scriptFiles: filesOf(read.scriptFiles),
  };
}

export function storedWork(): Work | null {
  try {
    return parseWork(localStorage.getItem("smallstep.work") ?? "");
  } catch {
    return null;
  }
}

export function storedPreferences(): Preferences {
  const usual: Preferences = { locale: navigator.language, theme: null, zoom: 1, history: [] };
  try {
    return { ...usual, ...JSON.parse(localStorage.getItem("smallstep.preferences") ?? "{}") };
  } catch {
    return usual;
  }
}

/** False if the browser has no room, or allows no storage. */
export function store(work: Work, preferences: Preferences): boolean {
  try {
    localStorage.setItem("smallstep.preferences", JSON.stringify(preferences));
    localStorage.setItem("smallstep.work", JSON.stringify(work));
    return true;
  } catch {
    return false;
  }
}

/** `name`, or the same with a number, so that it replaces no file. */
export function unusedName(files: Files, name: string): string {
  let unused = name;
  for (let number = 2; unused in files; number++) unused = name.replace(/(\.[^./]*)?$/, `-${number}$1`);
  return unused;
}

/** Adds files. One of the user's own that has the same name and another text is kept under a new name. */
export function addFiles(files: Files, added: Files): void {
  for (const [name, text] of Object.entries(added)) {
    if (name in files && files[name] !== text) files[unusedName(files, name)] = files[name];
    files[name] = text;
  }
}

export function bytesOf(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** One character for each byte. */
export function charactersOf(bytes: ArrayBuffer): string {
  return Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join("");
}

/** The files in the editors, and the rule files that those or the script name. The user's other files stay private. */
function filesToShare(work: Work): Files {
  const shared = filesOf({});
  const texts = [work.script];
  for (const text of texts) {
    for (const [name, content] of Object.entries(work.files)) {
      const isNamed = name.endsWith(".rules") && text.includes(lastName(name));
      if (name in shared || !(isNamed || name === work.program || name === work.rules)) continue;
      shared[name] = content;
      texts.push(content);
    }
  }
  return shared;
}

/** The work is in the fragment, which a browser sends to no server. */
export async function linkTo(work: Work): Promise<string> {
  const json = new Blob([JSON.stringify({ ...work, files: filesToShare(work) })]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(charactersOf(packed)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return location.href.split("#")[0] + LINK_PREFIX + base64;
}

export function hasLink(): boolean {
  return location.hash.startsWith(LINK_PREFIX);
}

/** Reads the link and takes it out of the address, so that a reload keeps what is done next. Null if it is damaged. */
export async function takeLinkedWork(): Promise<Work | null> {
  const base64 = location.hash.slice(LINK_PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
  history.replaceState(null, "", location.href.split("#")[0]);
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MOST_LINK_BYTES) throw new Error("the link unpacks to too much");
      output.enqueue(chunk);
    },
  });
  try {
    const unpacked = new Blob([bytesOf(base64)]).stream().pipeThrough(new DecompressionStream("deflate"));
    return parseWork(await new Response(unpacked.pipeThrough(limit)).text());
  } catch {
    return null;
  }
}
