// The workspace's files: choosing, making, opening, downloading, renaming and deleting them.

import type { App } from "../app/app.js";
import { button, byId, element, onSubmit, replaceControls } from "../app/dom.js";
import { notify } from "../app/notice.js";
import { openExample } from "../keep/dialogs.js";
import { download, openFiles } from "../keep/files.js";
import {
  isFileName,
  isMicrocode,
  unusedFileName,
  withFile,
  withFileRenamed,
  withoutFile,
} from "../keep/workspace.js";

function askName(app: App, title: string, proposed: string, act: (name: string) => void): void {
  const dialog = byId<HTMLDialogElement>("naming");
  const input = byId<HTMLInputElement>("naming-name");
  const fault = byId("naming-fault");
  byId("naming-title").textContent = title;
  fault.textContent = "";
  input.value = proposed;
  onSubmit("naming-form", () => {
    const name = input.value.trim();
    if (!isFileName(name))
      fault.textContent = "Give a plain name with an ending, such as square.uasm.";
    else if (Object.hasOwn(app.workspace.files, name))
      fault.textContent = `You already have ${name}.`;
    else {
      dialog.close();
      act(name);
    }
  });
  dialog.showModal();
  input.focus();
  input.setSelectionRange(0, proposed.lastIndexOf("."));
}

function deleteOpenFile(app: App): void {
  const { id, open, files, computer } = app.workspace;
  app.store.edit(withoutFile(app.workspace, open));
  notify(`${open} is deleted.`, () => {
    app.store.open(id);
    const changes = withFile(
      app.workspace,
      unusedFileName(open, app.workspace.files),
      files[open] ?? "",
    );
    app.store.edit(
      computer.load.includes(open) ? changes : { ...changes, computer: app.workspace.computer },
    );
  });
}

/** Gives the function that brings the panel up to date. */
export function filePanel(app: App): () => void {
  const { store, catalogue } = app;
  const shipped = byId<HTMLSelectElement>("shipped");
  const chooser = byId<HTMLInputElement>("file-input");
  const load = byId<HTMLInputElement>("file-load");
  const add = (name: string, text: string) => {
    store.edit(withFile(app.workspace, name, text));
    app.showSource(name, 1);
  };
  const unused = (name: string) => unusedFileName(name, app.workspace.files);
  const source = () => app.source(app.workspace.open) ?? "";

  shipped.append(
    new Option("Firmware file…", ""),
    ...Object.keys(catalogue.shipped).map((name) => new Option(name)),
  );
  shipped.onchange = () => shipped.value && store.edit({ open: shipped.value });
  const examples = catalogue.examples.map((example) =>
    element(
      "li",
      "",
      button(example.title, "choice", () => openExample(app, example)),
    ),
  );
  byId("examples").append(...examples);
  byId("file-new").onclick = () =>
    askName(app, "New file", unused("new.uasm"), (name) => add(name, ""));
  byId("file-copy").onclick = () =>
    add(unused(`my-${app.workspace.open.split("/").at(-1)}`), source());
  byId("file-rename").onclick = () => {
    const { open } = app.workspace;
    askName(app, `Rename ${open}`, open, (name) =>
      store.edit(withFileRenamed(app.workspace, open, name)),
    );
  };
  byId("file-delete").onclick = () => deleteOpenFile(app);
  byId("file-download").onclick = () => download(app.workspace.open, source());
  byId("file-open").onclick = () => chooser.click();
  chooser.onchange = () => {
    void openFiles(app, [...(chooser.files ?? [])]);
    chooser.value = "";
  };
  load.onchange = () => {
    const { computer, open } = app.workspace;
    const others = computer.load.filter((name) => name !== open);
    store.edit({ computer: { ...computer, load: load.checked ? [...others, open] : others } });
  };

  let listed = "";
  return () => {
    const { files, open, computer } = app.workspace;
    const names = Object.keys(files);
    const own = names.includes(open);
    const exists = app.source(open) !== undefined;
    byId("file-name").replaceChildren(
      exists ? open : "No file is open",
      exists && !own ? element("small", "", "read-only") : "",
    );
    byId("file-rename").hidden = byId("file-delete").hidden = !own;
    byId("file-download").hidden = !exists;
    byId("file-copy").hidden = own || !exists;
    byId("file-load-field").hidden = !own || !isMicrocode(open);
    load.checked = computer.load.includes(open);
    shipped.value = exists && !own ? open : "";

    const wanted = JSON.stringify([names, open, computer.load]);
    if (wanted === listed) return;
    listed = wanted;
    const rows = names.map((name) => {
      const choice = button(name, "choice", () => store.edit({ open: name }));
      if (computer.load.includes(name)) choice.append(element("small", "", "loaded"));
      if (name === open) choice.ariaCurrent = "true";
      return element("li", "", choice);
    });
    replaceControls(byId("file-list"), rows);
  };
}
