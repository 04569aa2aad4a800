// The worker: starts Python from the parts that the page hands it, and answers requests.

import { loadPyodide } from "pyodide";
import createPyodideModule from "pyodide/pyodide.asm.mjs";
import type { FromWorker, ToWorker } from "./messages.js";
import { fromBase64, gunzip, type PartName } from "./parts.js";
import { Python } from "./python.js";

const BACKEND = "decsim.library.workbench.backend";
const INDEX = "https://pyodide.invalid/"; // never fetched: see `fetch` below

const post = (message: FromWorker) => self.postMessage(message);
const awaited = new Map<PartName, { resolve(text: string): void; reject(error: Error): void }>();

function need(part: PartName): Promise<string> {
  post({ type: "need", part });
  return new Promise((resolve, reject) => awaited.set(part, { resolve, reject }));
}

/** Of a Python traceback, the exception. */
function cause(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return text.match(/^[\w.]+(Error|Exception)\b.*/gm)?.at(-1) ?? text;
}

async function start(): Promise<Python> {
  // Pyodide only logs a file that it cannot fetch, so these are in hand before it starts.
  const [wasm, stdlib] = await Promise.all([need("wasm"), need("stdlib")]);
  self.fetch = async (address) =>
    String(address).endsWith(".wasm")
      ? gunzip(wasm, "application/wasm")
      : new Response(fromBase64(stdlib));
  // Nor does it reject if its module does not compile, as in a browser that is too old.
  const instantiate = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = (...given) =>
    instantiate(...given).catch((error) => {
      post({ type: "fatal", message: `${cause(error)}; try a newer browser` });
      throw error;
    });
  const pyodide = await loadPyodide({
    indexURL: INDEX,
    createPyodideModule,
    lockFileContents: PYODIDE_LOCK,
  });
  const python = await Python.start(pyodide, async (part) => fromBase64(await need(part)));
  pyodide.pyimport(BACKEND);
  return python;
}

async function answer(request: string): Promise<FromWorker> {
  try {
    return { type: "reply", json: await (await started).call(BACKEND, "answer", request) };
  } catch (error) {
    const fatal = (error as { pyodide_fatal_error?: boolean }).pyodide_fatal_error;
    return { type: fatal ? "fatal" : "error", message: cause(error) };
  }
}

self.onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  if ("request" in data) post(await answer(data.request));
  else if ("text" in data) awaited.get(data.part)?.resolve(data.text);
  else awaited.get(data.part)?.reject(new Error(data.error));
};

const started = start();
started.then(
  () => post({ type: "ready" }),
  (error) => post({ type: "fatal", message: cause(error) }),
);
