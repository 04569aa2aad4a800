// The editor. Each file keeps its own cursor and its own history of edits.

import "./editor.css";
import { acceptCompletion } from "@codemirror/autocomplete";
import {
  defaultKeymap,
  history,
  historyKeymap,
  indentLess,
  indentMore,
} from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Annotation, EditorState, type Extension } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type { App } from "../app/app.js";
import { isMicrocode, isTestFile } from "../keep/workspace.js";
import type { CoveredLine, Diagnostic, HelpEntry } from "../protocol.js";
import { editorHelp, helpAt } from "./help.js";
import { highlighting, microassembly, testFile } from "./language.js";
import {
  breakpointLines,
  breakpointMargin,
  coverageMargin,
  showBreakpoints,
  showCoverage,
} from "./margins.js";

const TAB_STOP = 8;
/** Marks a change that came from the workspace, and so need not be saved. */
const fromWorkspace = Annotation.define<true>();

const display = (file: string, label: string): Extension => [
  isMicrocode(file) ? microassembly : isTestFile(file) ? testFile : [],
  highlighting,
  highlightSpecialChars(),
  coverageMargin,
  EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
];

/** A file that can only be read, with its coverage. */
export function listing(file: string, doc: string, lines: CoveredLine[]): EditorState {
  const extensions = [
    lineNumbers(),
    display(file, `Coverage of ${file}`),
    EditorState.readOnly.of(true),
  ];
  return EditorState.create({ doc, extensions }).update({ effects: showCoverage(lines) }).state;
}

function toNextTabStop(view: EditorView): boolean {
  const { state } = view;
  const { head, empty } = state.selection.main;
  if (state.readOnly) return false;
  if (!empty) return indentMore(view);
  const spaces = TAB_STOP - ((head - state.doc.lineAt(head).from) % TAB_STOP);
  view.dispatch(state.replaceSelection(" ".repeat(spaces)), { userEvent: "input.indent" });
  return true;
}

/** The one change that makes `to` of `from`, so that a cursor outside it stays. */
function difference(from: string, to: string) {
  const shorter = Math.min(from.length, to.length);
  let [start, end] = [0, 0];
  while (start < shorter && from[start] === to[start]) start++;
  while (end < shorter - start && from.at(-1 - end) === to.at(-1 - end)) end++;
  return { from: start, to: from.length - end, insert: to.slice(start, to.length - end) };
}

export class Editor {
  private readonly view: EditorView;
  private readonly states = new Map<string, EditorState>();
  private shown = "";
  private file = "";
  private marks: { diagnostics?: Diagnostic[]; coverage?: CoveredLine[] } = {};

  constructor(
    private readonly app: App,
    parent: HTMLElement,
    private readonly actions: { run(): void; help(entry: HelpEntry | undefined): void },
  ) {
    this.view = new EditorView({ parent });
  }

  /** Show the workspace's open file as it now is. */
  update(): void {
    const { view, app } = this;
    const { id, open, files, breakpoints } = app.workspace;
    const text = (app.source(open) ?? "").replace(/\r\n?/g, "\n");
    const own = Object.hasOwn(files, open);
    const key = JSON.stringify([id, open, own]);
    if (key !== this.shown) {
      this.states.set(this.shown, view.state);
      // A conflict with another tab makes a copy while the visitor types, and the cursor must stay.
      const copied =
        own && !view.state.readOnly && open === this.file && text === view.state.doc.toString();
      if (!copied) view.setState(this.states.get(key) ?? this.newState(open, text, own));
      this.file = open;
      this.shown = key;
      this.marks = {};
      this.actions.help(undefined);
    }
    const old = view.state.doc.toString();
    if (text !== old)
      view.dispatch({ changes: difference(old, text), annotations: fromWorkspace.of(true) });
    const lines = breakpoints[open] ?? [];
    if (String(lines) !== String(breakpointLines(view.state)))
      view.dispatch({ effects: showBreakpoints(lines) });
  }

  /** The diagnostics must be of the text as it now is. They follow it through later edits. */
  showDiagnostics(diagnostics: Diagnostic[]): void {
    if (diagnostics === this.marks.diagnostics) return;
    this.marks.diagnostics = diagnostics;
    const { state } = this.view;
    const here = diagnostics.filter(
      ({ file, line }) => file === this.app.workspace.open && line >= 1 && line <= state.doc.lines,
    );
    const placed = here.map(({ line, start, end, severity, message }) => {
      const { from, text } = state.doc.line(line);
      const offset = (points: number) => from + [...text].slice(0, points).join("").length;
      return { from: offset(start), to: offset(Math.max(start, end)), severity, message };
    });
    this.view.dispatch(setDiagnostics(state, placed));
  }

  showCoverage(lines: CoveredLine[]): void {
    if (lines === this.marks.coverage) return;
    this.marks.coverage = lines;
    this.view.dispatch({ effects: showCoverage(lines) });
  }

  goTo(line: number): void {
    const { doc } = this.view.state;
    const { from, text } = doc.line(Math.max(1, Math.min(line, doc.lines)));
    const anchor = from + Math.max(0, text.search(/\S/));
    this.view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: "center" }),
    });
    this.view.focus();
  }

  private newState(file: string, doc: string, own: boolean): EditorState {
    const { app, actions } = this;
    const run = () => {
      actions.run();
      return true;
    };
    const listener = EditorView.updateListener.of(
      ({ state, docChanged, selectionSet, transactions }) => {
        if (selectionSet && isMicrocode(file))
          actions.help(helpAt(app, state, state.selection.main.head, true));
        if (!docChanged || transactions.some((each) => each.annotation(fromWorkspace))) return;
        const { files, breakpoints } = app.workspace;
        app.store.edit({
          files: { ...files, [file]: state.doc.toString() },
          breakpoints: { ...breakpoints, [file]: breakpointLines(state) },
        });
      },
    );
    const extensions = [
      breakpointMargin((lines) => isMicrocode(file) && app.setBreakpoints(file, lines)),
      display(file, `Source of ${file}`),
      isMicrocode(file) ? editorHelp(app) : [],
      EditorState.readOnly.of(!own),
      EditorState.tabSize.of(TAB_STOP),
      indentUnit.of(" ".repeat(TAB_STOP)),
      history(),
      highlightActiveLine(),
      keymap.of([
        { key: "Mod-Enter", run },
        {
          key: "Tab",
          run: (view) => acceptCompletion(view) || toNextTabStop(view),
          shift: indentLess,
        },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
      ]),
      listener,
    ];
    return EditorState.create({ doc, extensions });
  }
}
