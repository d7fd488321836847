// Runs the engine off the page's own thread.

import type { Ending, FromWorker, Job, Reply, ToWorker } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  begin(seed: number): void;
  reserve(length: number): number;
  handle(): void;
}

/** Promise integration, which lets the engine be suspended in the middle of its work. Not every browser has it. */
const { Suspending, promising } = WebAssembly as unknown as {
  Suspending?: new (imported: () => unknown) => WebAssembly.ImportValue;
  promising?: (exported: () => void) => () => Promise<void>;
};

const PAGE_BYTES = 1 << 16;
/** In milliseconds: how often replies are sent on, and how often a request to stop is looked for. */
const PULSE = 100;
/** The console keeps only its latest lines, so no more than these are sent in one pulse. */
const MOST_REPLIES = 1000;

let engine: Promise<Exports>;
let memory: WebAssembly.Memory;
let job: Job;
let ending: Ending | null = null;
let replies: Reply[] = [];
let replyCount = 0;
let lastPulse = 0;
let isStopWanted = false;

function send(message: FromWorker, transfer: Transferable[] = []): void {
  self.postMessage(message, { transfer });
}

function flush(): void {
  const isKept = (reply: Reply, index: number): boolean =>
    reply.kind === "download" || index >= replies.length - MOST_REPLIES;
  if (replies.length > 0) send({ kind: "replies", replies: replies.filter(isKept) });
  replies = [];
}

function post(start: number, length: number): void {
  const message = JSON.parse(new TextDecoder().decode(new Uint8Array(memory.buffer, start >>> 0, length)));
  if (message.kind === "answer") {
    ending = { kind: "answer", answer: message.answer, memory: null };
  } else if (message.kind === "ask") {
    ending = { kind: "ask", replies: replyCount };
    throw new Error("the request is given up until it has its input");
  } else if (message.kind === "progress" || ++replyCount > job.skipped) {
    replies.push(message);
  }
}

/**
 * A busy worker gets no messages, and a page opened from disk may not share memory with it. So at each pulse the
 * engine is suspended while messages come in. Where it cannot be, the page ends the worker instead.
 */
function lookForStop(): boolean | Promise<boolean> {
  if (performance.now() - lastPulse < PULSE) return false;
  flush();
  lastPulse = performance.now();
  if (!Suspending) return false;
  return new Promise((resume) => {
    setTimeout(() => {
      resume(isStopWanted);
      isStopWanted = false;
    });
  });
}

async function begin(module: WebAssembly.Module, saved: ArrayBuffer | null): Promise<Exports> {
  const page = { post, is_stop_wanted: Suspending ? new Suspending(lookForStop) : lookForStop };
  const instance = await WebAssembly.instantiate(module, { page });
  const exports = instance.exports as unknown as Exports;
  memory = exports.memory;
  if (saved) {
    memory.grow((saved.byteLength - memory.buffer.byteLength) / PAGE_BYTES);
    new Uint8Array(memory.buffer).set(new Uint8Array(saved));
  } else {
    exports.begin(Math.random() * 2 ** 32);
  }
  return exports;
}

/** Rust aborts with `unreachable`. Any other trap is one of the two stacks running out. */
function endingOf(error: unknown): Ending {
  const isAbort = error instanceof WebAssembly.RuntimeError && /unreachable/i.test(error.message);
  return { kind: isAbort ? "crashed" : "overflow" };
}

async function carryOut(exports: Exports): Promise<Ending> {
  ending = null;
  replyCount = 0;
  lastPulse = performance.now();
  try {
    const bytes = new TextEncoder().encode(job.request);
    const start = exports.reserve(bytes.length) >>> 0;
    new Uint8Array(memory.buffer).set(bytes, start);
    await (promising?.(exports.handle) ?? exports.handle)();
  } catch (error) {
    return ending ?? endingOf(error);
  }
  return ending ?? { kind: "crashed" };
}

self.addEventListener("message", async ({ data }: MessageEvent<ToWorker>) => {
  if (data.kind === "begin") {
    engine = begin(data.module, data.memory);
    return;
  }
  isStopWanted = data.kind === "stop";
  if (data.kind === "stop") return;
  const exports = await engine;
  job = data;
  const result = await carryOut(exports);
  flush();
  if (result.kind === "answer" && job.changesSession) {
    const copy = memory.buffer.slice(0);
    send({ ...result, memory: copy }, [copy]);
  } else {
    send(result);
  }
});
