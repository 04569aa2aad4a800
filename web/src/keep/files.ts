// Files to and from the visitor's disk.

import type { App } from "../app/app.js";
import { element } from "../app/dom.js";
import { notify } from "../app/notice.js";
import { isFileName, LIMITS, unusedFileName, withFile } from "./workspace.js";

export function download(name: string, text: string): void {
  const anchor = element("a");
  anchor.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  anchor.download = name.slice(name.lastIndexOf("/") + 1);
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}

async function textOf(file: File): Promise<string | undefined> {
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(await file.arrayBuffer());
    return text.includes("\0") ? undefined : text.replace(/\r\n?/g, "\n");
  } catch {
    return undefined;
  }
}

/** Add a file to the workspace, never over another. Gives what the visitor should be told. */
async function openFile(app: App, file: File): Promise<string> {
  if (!isFileName(file.name))
    return `${file.name} was not opened: it needs a plain name, such as square.uasm.`;
  if (file.size > LIMITS.bytes) return `${file.name} was not opened: it is larger than 1 MB.`;
  const text = await textOf(file);
  if (text === undefined) return `${file.name} was not opened: it is not text in UTF-8.`;
  const { files, computer } = app.workspace;
  if (files[file.name] === text) {
    app.store.edit({ open: file.name });
    return "";
  }
  const name = unusedFileName(file.name, files);
  const changes = withFile(app.workspace, name, text);
  if (name === file.name) {
    app.store.edit(changes);
    return "";
  }
  // Two versions of a file would declare the same entries, so the new one is loaded in place of the old.
  const load = computer.load.map((each) => (each === file.name ? name : each));
  app.store.edit({ ...changes, computer: { ...computer, load } });
  return `You already have ${file.name}, so this one is ${name}.`;
}

export async function openFiles(app: App, files: File[]): Promise<void> {
  const messages = [];
  for (const file of files) messages.push(await openFile(app, file));
  if (messages.some(Boolean)) notify(messages.filter(Boolean).join(" "));
}
