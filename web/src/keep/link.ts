// A workspace in a URL's fragment: JSON, deflated, in base64url. It comes from a stranger, so each
// key and value is checked, and only the checked ones are used.

import { isView, type ViewName } from "../app/app.js";
import { ANGLES, PRECISIONS } from "../app/machine-bar.js";
import type { Catalogue, ComputerOptions, Files } from "../protocol.js";
import { type Contents, isFileName, LIMITS } from "./workspace.js";

export const LINK_PREFIX = "#link=";
const FORMAT = 1;
const TOO_LARGE = "it holds more than 1 MB";

export interface Link extends Contents {
  view: ViewName;
}

function demand(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new Error(fault);
}

const quoted = (value: string) => `“${value.slice(0, 40)}”`;

function record(value: unknown, what: string, known?: string[]): Record<string, unknown> {
  demand(
    typeof value === "object" && value !== null && !Array.isArray(value),
    `${what} is not an object`,
  );
  for (const key of Object.keys(value))
    demand(known?.includes(key) ?? true, `${what} has the unknown key ${quoted(key)}`);
  return value as Record<string, unknown>;
}

function text(value: unknown, what: string, limit = LIMITS.bytes): string {
  demand(typeof value === "string", `${what} is not text`);
  demand(value.length <= limit, `${what} is too long`);
  return value;
}

function oneOf(value: unknown, what: string, choices: string[]): string {
  const chosen = text(value, what);
  demand(choices.includes(chosen), `${what} cannot be ${quoted(chosen)}`);
  return chosen;
}

function checkedFiles(value: unknown): Files {
  const entries = Object.entries(record(value, "the list of files"));
  demand(entries.length <= LIMITS.files, `it has more than ${LIMITS.files} files`);
  for (const [name] of entries)
    demand(isFileName(name), `${quoted(name)} is not a plain file name`);
  return Object.fromEntries(entries.map(([name, source]) => [name, text(source, name)]));
}

function checkedSetting(name: string, value: unknown, { keys }: Catalogue): string {
  const key = keys[name];
  const setting = text(value, name, 20);
  if (name === "summator_digits" && /^(whole|[1-9]\d?)$/.test(setting)) return setting;
  if (!key || "choices" in key) return oneOf(setting, name, key?.choices ?? []);
  const [low, high] = key.range;
  demand(
    /^\d+$/.test(setting) && low <= +setting && +setting <= high,
    `${name} cannot be ${quoted(setting)}`,
  );
  return setting;
}

function checkedComputer(value: unknown, names: string[], catalogue: Catalogue): ComputerOptions {
  const given = record(value, "the computer", [
    "firmware",
    "scheme",
    "precision",
    "angle",
    "settings",
    "load",
  ]);
  const firmwares = catalogue.firmwares.map(({ name }) => name);
  const settings = Object.entries(
    record(given.settings, "the machine", Object.keys(catalogue.keys)),
  );
  demand(
    Array.isArray(given.load) && given.load.length <= LIMITS.files,
    "the files to load are not a short list",
  );
  const computer: ComputerOptions = {
    firmware: oneOf(given.firmware, "the firmware", firmwares),
    settings: Object.fromEntries(
      settings.map(([name, setting]) => [name, checkedSetting(name, setting, catalogue)]),
    ),
    load: given.load.map((name) => oneOf(name, "a file to load", names)),
  };
  const optional = {
    scheme: catalogue.firmwares.flatMap(({ schemes }) => schemes),
    precision: PRECISIONS,
    angle: ANGLES,
  };
  for (const option of ["scheme", "precision", "angle"] as const) {
    if (given[option] !== undefined)
      computer[option] = oneOf(given[option], `the ${option}`, optional[option]);
  }
  return computer;
}

function checked(value: unknown, catalogue: Catalogue): Link {
  demand(record(value, "it").format === FORMAT, "it was made by another version of decsim");
  const given = record(value, "it", [
    "format",
    "view",
    "title",
    "about",
    "files",
    "computer",
    "open",
    "tests",
    "call",
  ]);
  const files = checkedFiles(given.files);
  const names = Object.keys(files);
  const view = text(given.view, "the view");
  demand(isView(view), `there is no view ${quoted(view)}`);
  return {
    view,
    title: text(given.title, "the title", LIMITS.title),
    about: text(given.about, "the task"),
    files,
    computer: checkedComputer(given.computer, names, catalogue),
    open: oneOf(given.open, "the open file", ["", ...names, ...Object.keys(catalogue.shipped)]),
    tests: given.tests === null ? null : oneOf(given.tests, "the test file", names),
    call: text(given.call, "the call", LIMITS.call),
  };
}

/** The bytes of a stream, or undefined as soon as they pass the limit. */
async function limited(stream: ReadableStream<Uint8Array<ArrayBuffer>>): Promise<Blob | undefined> {
  const chunks = [];
  const reader = stream.getReader();
  for (let size = 0; size <= LIMITS.bytes; ) {
    const { value } = await reader.read();
    if (!value) return new Blob(chunks);
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  return undefined;
}

/** The fragment for a workspace. Throws an `Error` that says why, if a link cannot hold it. */
export async function encodeLink(link: Link, catalogue: Catalogue): Promise<string> {
  const { view, title, about, files, computer, tests, call } = link;
  const open = Object.hasOwn({ ...files, ...catalogue.shipped }, link.open) ? link.open : "";
  const contents = { format: FORMAT, view, title, about, files, computer, open, tests, call };
  checked(contents, catalogue);
  const json = new Blob([JSON.stringify(contents)]);
  demand(json.size <= LIMITS.bytes, TOO_LARGE);
  const packed = await new Response(
    json.stream().pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  const base64 = btoa(
    Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""),
  );
  return LINK_PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** What a fragment holds. Throws an `Error` that says why, if it is refused. */
export async function decodeLink(fragment: string, catalogue: Catalogue): Promise<Link> {
  demand(fragment.length <= 2 * LIMITS.bytes, TOO_LARGE);
  let value: unknown;
  try {
    const base64 = fragment.slice(LINK_PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    const packed = new Blob([
      Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)),
    ]);
    const json = await limited(packed.stream().pipeThrough(new DecompressionStream("deflate")));
    value = json && JSON.parse(await json.text());
  } catch {
    throw new Error("it is damaged, or was cut short");
  }
  demand(value !== undefined, TOO_LARGE);
  return checked(value, catalogue);
}
