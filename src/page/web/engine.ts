// The page's side of the worker. A request either finishes or leaves the session as it was: the engine's memory
// is copied after each entry, and a new worker starts from that copy whenever a request is given up.

import type { Ending, Files, FromWorker, Reply, Requests, ToWorker } from "./protocol";

/** The bundled text of `worker.ts`, put in by `build.mjs`. */
declare const WORKER_SOURCE: string;

/** In milliseconds: how long the engine has to stop by itself. One that cannot be suspended never will. */
const PATIENCE = "Suspending" in WebAssembly ? 3000 : 100;
const CHANGE_SESSION: (keyof Requests)[] = ["greet", "enter", "start", "restore"];

export interface Listener {
  /** What every request carries. */
  surroundings(): { files: Files; columns: { console: number; stage: number } };
  show(replies: Reply[]): void;
  /** A line for `read ()`, or null if the user cancels. */
  ask(): Promise<string | null>;
}

/** Why a request has no answer. */
export class GivenUp extends Error {
  constructor(readonly reason: "overflow" | "crashed" | "stopped") {
    super(reason);
  }
}

export class Engine {
  private readonly source = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  private memory: ArrayBuffer | null = null;
  private worker: Worker;
  private queue: Promise<unknown> = Promise.resolve();
  /** Ends the attempt that is under way. */
  private end: ((ending: Ending) => void) | null = null;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly listener: Listener,
  ) {
    this.worker = this.newWorker();
  }

  private newWorker(): Worker {
    const worker = new Worker(this.source);
    worker.addEventListener("message", ({ data }: MessageEvent<FromWorker>) => {
      if (worker !== this.worker) return;
      if (data.kind === "replies") this.listener.show(data.replies);
      else this.end?.(data);
    });
    worker.addEventListener("error", () => this.end?.({ kind: "crashed" }));
    worker.postMessage({ kind: "begin", module: this.module, memory: this.memory } satisfies ToWorker, []);
    return worker;
  }

  private async attempt(request: string, changesSession: boolean, skipped: number): Promise<Ending> {
    const ending = await new Promise<Ending>((end) => {
      this.end = end;
      this.worker.postMessage({ kind: "job", request, changesSession, skipped } satisfies ToWorker, []);
    });
    this.end = null;
    if (ending.kind === "answer") {
      this.memory = ending.memory ?? this.memory;
    } else {
      this.worker.terminate();
      this.worker = this.newWorker();
    }
    return ending;
  }

  private async carryOut(kind: keyof Requests, fields: object): Promise<unknown> {
    const request = { kind, ...this.listener.surroundings(), ...fields, answers: [] as (string | null)[] };
    // Half of a pair of UTF-16 units is no character, and Rust would refuse the whole request for it.
    const whole = (_: string, value: unknown): unknown =>
      typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
    let skipped = 0;
    for (;;) {
      const ending = await this.attempt(JSON.stringify(request, whole), CHANGE_SESSION.includes(kind), skipped);
      if (ending.kind === "answer") return ending.answer;
      if (ending.kind !== "ask") throw new GivenUp(ending.kind);
      skipped = ending.replies;
      request.answers.push(await this.listener.ask());
    }
  }

  /** Requests are carried out one at a time, in order. */
  request<Kind extends keyof Requests>(kind: Kind, fields: Requests[Kind][0]): Promise<Requests[Kind][1]> {
    const answer = this.queue.then(() => this.carryOut(kind, fields));
    this.queue = answer.catch(() => null);
    return answer as Promise<Requests[Kind][1]>;
  }

  /** As Ctrl-C in a terminal. */
  stop(): void {
    const end = this.end;
    if (!end) return;
    this.worker.postMessage({ kind: "stop" } satisfies ToWorker, []);
    setTimeout(() => end({ kind: "stopped" }), PATIENCE);
  }
}
