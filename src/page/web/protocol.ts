// What the page and the engine say to each other. `../mod.rs` is the other side.

export type Files = Record<string, string>;
export type Field = "prompt" | "program" | "rules";

/** The root is the first node. All HTML here was escaped by the engine. */
export interface Tree {
  nodes: { html: string; rule: string | null; premises: number[] }[];
  tower: string;
  legend: string;
}

export interface Run {
  step: number;
  /** Whether it is the run of the loaded file, and not of something typed at the prompt. */
  isOfFile: boolean;
  /** The furthest step that the run has been at. */
  reached: number;
  rules: string;
  /** How many steps led here, if they are shown as one. */
  leap: string | null;
  term: string;
  ending: string | null;
  /** Where the next redex is in the text of the loaded file. */
  redex: [number, number] | null;
  buffers: string;
  tree: Tree | null;
}

export interface Scene {
  prompt: string;
  locale: string;
  language: { name: string; locator: string; isBuiltIn: boolean; hasSteps: boolean; hasCalls: boolean; source: string };
  file: { name: string; text: string } | null;
  run: Run | null;
  store: string | null;
  buffers: string;
  /** The derivation that the last command has shown. */
  shown: Tree | null;
  /** What a quiz is asking about. */
  question: string | null;
}

export interface Language {
  name: string;
  locator: string;
  about: string;
  shelf: "courses" | "textbooks" | "extensions";
  examples: { name: string; text: string }[];
}

export interface Analysis {
  spans: [from: number, to: number, className: string][];
  problems: { from: number; to: number; severity: "error" | "warning"; message: string }[];
}

export interface Outcome {
  scene: Scene;
  refused?: boolean;
  /** The last entry, if it needs more lines. */
  unfinished?: string;
}

/** Each kind of request, with its fields and its answer. */
export interface Requests {
  greet: [{ locale: string }, Outcome & { words: Record<string, string>; languages: Language[]; welcome: string }];
  enter: [{ text: string }, Outcome];
  start: [{ program: string; rules: string | null }, Outcome];
  restore: [{ script: string; files: Files }, Outcome];
  save: [object, { script: string | null }];
  look: [object, Outcome];
  overflow: [object, Outcome];
  analyse: [{ field: Field; name: string; text: string }, Analysis];
  complete: [{ before: string }, { start: number; candidates: string[] }];
  decode: [{ name: string; bytes: string }, { text: string | null }];
}

/** What the engine shows while it works on a request. */
export type Reply =
  | { kind: "entry"; prompt: string; html: string }
  | { kind: "text" | "html" | "proof"; html: string }
  | { kind: "tree"; tree: Tree }
  | { kind: "progress"; name: string; done: number; total: number | null }
  | { kind: "download"; name: string; text: string };

export interface Job {
  kind: "job";
  request: string;
  /** So many replies were shown by an earlier attempt at the same request. */
  skipped: number;
  /** Whether the request may change the session, so that the memory must be copied afterwards. */
  changesSession: boolean;
}

export type ToWorker = Job | { kind: "stop" } | { kind: "begin"; module: WebAssembly.Module; memory: ArrayBuffer | null };

export type Ending =
  | { kind: "answer"; answer: unknown; memory: ArrayBuffer | null }
  | { kind: "ask"; replies: number }
  | { kind: "overflow" | "crashed" | "stopped" };

export type FromWorker = Ending | { kind: "replies"; replies: Reply[] };
