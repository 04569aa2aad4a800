// The list of workspaces and examples, the link, and the word on whether work is saved.

import type { App, ViewName } from "../app/app.js";
import { button, byId, counted, element, replaceControls } from "../app/dom.js";
import { reason } from "../app/latest.js";
import { notify } from "../app/notice.js";
import type { Example } from "../protocol.js";
import { decodeLink, encodeLink } from "./link.js";
import { LIMITS, starter, type Workspace } from "./workspace.js";

const FAULTS = {
  full: "Your work is not saved: the browser’s storage is full. Delete a workspace, or download your files or make a link.",
  forbidden:
    "Your work is not saved: this browser forbids storage. Download your files, or make a link, before you leave.",
};
const GROUPS = { teacher: "From your teacher", course: "Course", calculator: "Calculator" };

export function openExample(app: App, example: Example): void {
  app.store.openCopy(example);
  app.go(example.group === "calculator" ? "calculate" : "write");
}

export async function openLink(app: App, fragment: string): Promise<void> {
  history.replaceState(null, "", "#calculate");
  try {
    const link = await decodeLink(fragment, app.catalogue);
    history.replaceState(null, "", `#${link.view}`);
    app.store.create(link);
    notify(`The link is open as “${app.workspace.title}”. Your other work is under Workspaces.`);
  } catch (error) {
    notify(`The link was not opened: ${reason(error)}. Your work is as it was.`);
    app.changed();
  }
}

export function workspacesDialog(app: App): void {
  const dialog = byId<HTMLDialogElement>("workspaces");
  const title = byId<HTMLInputElement>("workspace-title");
  const closing = (act: () => void) => () => {
    dialog.close();
    act();
  };

  function row({ id, title, files }: Workspace): HTMLElement {
    const open = button(
      title,
      "choice",
      closing(() => app.store.open(id)),
    );
    open.append(element("small", "", counted(Object.keys(files).length, "file")));
    if (id === app.workspace.id) open.ariaCurrent = "true";
    const remove = () =>
      confirm(`Delete “${title}” and its files? This cannot be undone.`) && app.store.remove(id);
    return element("li", "", open, button("Delete", "quiet", remove, `Delete ${title}`));
  }
  const list = () => replaceControls(byId("workspace-list"), app.store.list().map(row));

  for (const [group, heading] of Object.entries(GROUPS)) {
    const items = app.catalogue.examples
      .filter((example) => example.group === group)
      .map((example) =>
        element(
          "li",
          "",
          button(
            example.title,
            "choice",
            closing(() => openExample(app, example)),
          ),
        ),
      );
    if (items.length)
      byId("example-list").append(element("h4", "", heading), element("ul", "choices", ...items));
  }
  title.maxLength = LIMITS.title;
  title.oninput = () => app.store.edit({ title: title.value.trim() || "Untitled" });
  byId("workspace-new").onclick = closing(() => {
    app.store.create(starter("cube 1.5"));
    app.go("write");
  });
  byId("workspaces-open").onclick = () => {
    list();
    title.value = app.workspace.title;
    dialog.showModal();
  };
  app.onChange(() => {
    byId("workspace-name").textContent = app.workspace.title;
    if (document.activeElement !== title) title.value = app.workspace.title;
    if (dialog.open) list();
  });
}

export function linkDialog(app: App, view: () => ViewName): void {
  const field = byId<HTMLInputElement>("link-text");
  const note = byId("link-note");
  byId("link-open").onclick = async () => {
    try {
      field.value =
        location.href.replace(/#.*/, "") +
        (await encodeLink({ ...app.workspace, view: view() }, app.catalogue));
    } catch (error) {
      return notify(
        `A link cannot hold this workspace: ${reason(error)}. Download its files instead.`,
      );
    }
    note.textContent =
      location.protocol === "file:"
        ? "This page is a file, so the link works only where that file is."
        : "";
    byId<HTMLDialogElement>("link").showModal();
    field.select();
  };
  byId("link-copy").onclick = async () => {
    try {
      await navigator.clipboard.writeText(field.value);
      note.textContent = "Copied.";
    } catch {
      field.select();
      note.textContent =
        "The browser did not let the page copy it. It is selected, for you to copy.";
    }
  };
}

export function savedStatus(app: App): void {
  app.onChange(() => {
    const { fault } = app.store;
    const warning = fault ? FAULTS[fault] : "";
    byId("saved").textContent = fault ? "Not saved" : "Saved";
    if (byId("storage-fault").textContent !== warning) byId("storage-fault").textContent = warning;
  });
  addEventListener("beforeunload", (event) => {
    if (app.store.atRisk) event.preventDefault();
  });
}
