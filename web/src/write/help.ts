// Help on each operation, macro, routine and directive: as completion, under the pointer, and as a list.

import { autocompletion, type Completion, type CompletionContext } from "@codemirror/autocomplete";
import type { EditorState, Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import type { App } from "../app/app.js";
import { byId, element } from "../app/dom.js";
import type { HelpEntry } from "../protocol.js";
import { NAME } from "./language.js";

const KINDS = {
  macro: "Macros",
  operation: "Micro-operations",
  routine: "Routines",
  directive: "Directives",
};
/** What stands before a word when an operation is due. */
const OPERATION_DUE = /(^|[|:])\s*$/;

function described({ usage, does, example }: HelpEntry): HTMLElement {
  return element(
    "div",
    "entry",
    element("code", "usage", usage),
    element("p", "", does),
    element("pre", "", example),
  );
}

const spelled = ({ name, kind }: HelpEntry) =>
  kind === "directive" ? name.replace(/^\.?/, ".") : name;

function named(app: App, name: string): HelpEntry | undefined {
  return app.catalogue.help.find((entry) => spelled(entry) === name.toLowerCase());
}

/** The help for the name at a position, or else for the operation that the position is in. */
export function helpAt(
  app: App,
  state: EditorState,
  position: number,
  orOperation: boolean,
): HelpEntry | undefined {
  const line = state.doc.lineAt(position);
  const code = line.text.replace(/;.*/, "");
  const column = position - line.from;
  const words = [...code.matchAll(new RegExp(`${NAME.source}(?![\\w.]*:)`, "gu"))];
  const under = words.find(
    ({ index, 0: word }) => index <= column && column <= index + word.length,
  );
  const operation = words.find(({ index }) => index > code.lastIndexOf("|", column - 1));
  const found = under && named(app, under[0]);
  if (found && (under === operation || found.kind === "routine")) return found;
  return orOperation && operation ? named(app, operation[0]) : undefined;
}

function complete(app: App, context: CompletionContext) {
  const word = context.matchBefore(/\.?[a-z_][\w.]*|\./i);
  if (!word && !context.explicit) return null;
  const from = word?.from ?? context.pos;
  const before = context.state.sliceDoc(context.state.doc.lineAt(from).from, from);
  if (/[;"]|\d$/.test(before)) return null;
  const operationDue = OPERATION_DUE.test(before);
  const options = new Map<string, Completion>();
  const add = (label: string, detail: string) => options.set(label, { label, detail });
  const source = context.state.doc.toString();
  if (operationDue) {
    for (const [, name = ""] of source.matchAll(/^\s*\.macro\s+([\w.]+)/gim)) add(name, "macro");
  } else {
    for (const { name, kind } of app.assembled?.answer.names ?? []) add(name, kind);
    for (const [, name = ""] of source.matchAll(/^\s*(\.?\w+):/gm)) add(name, "label");
    for (const [, name = ""] of source.matchAll(/^\s*\.(?:define|local)\s+(\w+)/gim))
      add(name, "name");
  }
  for (const entry of app.catalogue.help) {
    if ((entry.kind === "routine") === operationDue) continue;
    options.set(spelled(entry), {
      label: spelled(entry),
      detail: entry.kind,
      info: () => described(entry),
    });
  }
  // A name that is whole needs no list, which would take the Enter that ends the line.
  const whole =
    word && [...options.keys()].some((name) => name.toLowerCase() === word.text.toLowerCase());
  return whole && !context.explicit ? null : { from, options: [...options.values()] };
}

export function editorHelp(app: App): Extension {
  return [
    autocompletion({ override: [(context) => complete(app, context)], icons: false }),
    hoverTooltip(({ state }, pos) => {
      const entry = helpAt(app, state, pos, false);
      return entry ? { pos, above: true, create: () => ({ dom: described(entry) }) } : null;
    }),
  ];
}

/** Fill the list. Gives the function that puts the entry for the cursor at its head. */
export function helpList(app: App): (entry: HelpEntry | undefined) => void {
  const search = byId<HTMLInputElement>("help-search");
  const atCursor = element("div", "at-cursor");
  const list = () => {
    const wanted = search.value.trim().toLowerCase();
    const found = app.catalogue.help.filter(({ usage, does }) =>
      `${usage} ${does}`.toLowerCase().includes(wanted),
    );
    const groups = Object.entries(KINDS).flatMap(([kind, heading]) => {
      const entries = found.filter((entry) => entry.kind === kind).map(described);
      return entries.length ? [element("h3", "", heading), ...entries] : [];
    });
    const head = wanted
      ? found.length
        ? ""
        : element("p", "muted", "Nothing matches.")
      : atCursor;
    byId("help").replaceChildren(head, ...groups);
  };
  search.addEventListener("input", list);
  list();
  return (entry) => {
    if (entry) atCursor.replaceChildren(element("h3", "", "At the cursor"), described(entry));
    else atCursor.replaceChildren();
  };
}
