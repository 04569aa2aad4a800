// The page's way to the Python library, which runs in a worker.

import type { Catalogue, Refusal, Reply, Requests } from "../protocol.js";
import type { FromWorker, ToWorker } from "./messages.js";
import { gunzip, readPart } from "./parts.js";

export type Status = "starting" | "ready" | "busy" | "failed";

/** The library refused a request, as the command line would. */
export class Refused extends Error {
  override name = "Refused";

  constructor(readonly refusal: Refusal) {
    super(refusal.message);
  }
}

/** `Machine.stop` ended a request. */
export class Stopped extends Error {
  override name = "Stopped";

  constructor() {
    super("stopped");
  }
}

interface Pending {
  request: string;
  resolve(json: string): void;
  reject(error: Error): void;
}

export function readCatalogue(): Catalogue {
  return JSON.parse(document.getElementById("catalogue")?.textContent ?? "");
}

/** Starts a worker, and passes requests to it in their order. */
export class Machine {
  #status: Status = "starting";
  #failure = "";
  #listeners: ((status: Status) => void)[] = [];
  /** While the status is "busy", the worker has the first. */
  #queue: Pending[] = [];
  #worker: Worker | undefined;
  #starts = 0;
  #workerAddress: string | undefined;

  constructor() {
    void this.#start();
  }

  get status(): Status {
    return this.#status;
  }

  /** Why the status is "failed". `stop` tries again. */
  get failure(): string {
    return this.#failure;
  }

  /** Call `listener` at each change of the status. */
  onStatus(listener: (status: Status) => void): void {
    this.#listeners.push(listener);
  }

  /** Rejects with `Refused`, with `Stopped`, or with an `Error` if the runtime itself fails. */
  async ask<K extends keyof Requests>(kind: K, request: Requests[K][0]): Promise<Requests[K][1]> {
    if (this.#status === "failed") throw new Error(this.#failure);
    const json = await new Promise<string>((resolve, reject) => {
      this.#queue.push({ request: JSON.stringify({ ...request, kind }), resolve, reject });
      if (this.#status === "ready") this.#sendNext();
    });
    const reply: Reply<Requests[K][1]> = JSON.parse(json);
    if ("refusal" in reply) throw new Refused(reply.refusal);
    return reply.answer;
  }

  /** End the worker, reject what is pending, and start a new one. */
  stop(): void {
    for (const pending of this.#queue.splice(0)) pending.reject(new Stopped());
    void this.#start();
  }

  async #start(): Promise<void> {
    const start = ++this.#starts;
    this.#endWorker();
    this.#failure = "";
    this.#setStatus("starting");
    try {
      if (typeof WebAssembly === "undefined") throw new Error("this browser has no WebAssembly");
      for (const part of ["wasm", "stdlib", "libraries", "decsim"] as const) {
        readPart(part).catch(() => {}); // the worker reports it, when it asks for the part
      }
      this.#workerAddress ??= URL.createObjectURL(
        await gunzip(await readPart("worker"), "text/javascript").blob(),
      );
      if (start !== this.#starts) return;
      const worker = new Worker(this.#workerAddress);
      worker.onmessage = ({ data }) => this.#receive(worker, data);
      worker.onerror = (event) => {
        event.preventDefault();
        this.#receive(worker, { type: "fatal", message: event.message ?? "the worker failed" });
      };
      this.#worker = worker;
    } catch (error) {
      if (start === this.#starts) this.#fail((error as Error).message);
    }
  }

  #receive(worker: Worker, message: FromWorker): void {
    if (worker !== this.#worker) return;
    if (message.type === "need") {
      const { part } = message;
      readPart(part).then(
        (text) => worker.postMessage({ part, text } satisfies ToWorker),
        (error) => worker.postMessage({ part, error: error.message } satisfies ToWorker),
      );
    } else if (message.type === "fatal") {
      if (this.#status === "starting") {
        this.#fail(message.message);
      } else {
        this.#queue.shift()?.reject(new Error(`Python had to start again: ${message.message}`));
        void this.#start();
      }
    } else {
      if (message.type === "reply") this.#queue.shift()?.resolve(message.json);
      else if (message.type === "error") this.#queue.shift()?.reject(new Error(message.message));
      else performance.mark("machine-ready");
      this.#sendNext();
    }
  }

  #sendNext(): void {
    const [next] = this.#queue;
    if (next) this.#worker?.postMessage({ request: next.request } satisfies ToWorker);
    this.#setStatus(next ? "busy" : "ready");
  }

  #fail(cause: string): void {
    this.#endWorker();
    this.#failure = `Python did not start: ${cause}`;
    for (const pending of this.#queue.splice(0)) pending.reject(new Error(this.#failure));
    this.#setStatus("failed");
  }

  #endWorker(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  #setStatus(status: Status): void {
    if (status === this.#status) return;
    this.#status = status;
    for (const listener of this.#listeners) listener(status);
  }
}
