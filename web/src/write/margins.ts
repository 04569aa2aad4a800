// The editor's margins: breakpoints and coverage. Their marks move with their lines.

import {
  type EditorState,
  type Extension,
  RangeSet,
  StateEffect,
  StateField,
} from "@codemirror/state";
import { type EditorView, GutterMarker, gutter, keymap, lineNumbers } from "@codemirror/view";
import { counted, element, grouped } from "../app/dom.js";
import type { CoveredLine } from "../protocol.js";

class Mark extends GutterMarker {
  constructor(
    private readonly className: string,
    private readonly text = "",
    private readonly title = "",
  ) {
    super();
  }

  override toDOM(): Node {
    return Object.assign(element("span", this.className, this.text), { title: this.title });
  }
}

function markField() {
  const set = StateEffect.define<[line: number, mark: Mark][]>();
  const field = StateField.define<RangeSet<Mark>>({
    create: () => RangeSet.empty,
    update(marks, { changes, effects, newDoc, docChanged }) {
      const given = effects.find((effect) => effect.is(set))?.value as [number, Mark][] | undefined;
      if (!given && !docChanged) return marks;
      const placed = (given ?? [])
        .filter(([line]) => line >= 1 && line <= newDoc.lines)
        .map(([line, mark]) => mark.range(newDoc.line(line).from));
      for (const cursor = marks.iter(); !given && cursor.value; cursor.next()) {
        placed.push(cursor.value.range(newDoc.lineAt(changes.mapPos(cursor.from, 1)).from));
      }
      return RangeSet.of(
        placed.filter(({ from }, k) => from !== placed[k - 1]?.from),
        true,
      );
    },
  });
  return { set, field };
}

const breakpoints = markField();
const coverage = markField();
const BREAKPOINT = new Mark("breakpoint", "", "Breakpoint");

export function breakpointLines(state: EditorState): number[] {
  const lines = [];
  for (const cursor = state.field(breakpoints.field).iter(); cursor.value; cursor.next()) {
    lines.push(state.doc.lineAt(cursor.from).number);
  }
  return lines;
}

export const showBreakpoints = (lines: number[]) =>
  breakpoints.set.of(lines.map((line) => [line, BREAKPOINT]));

/** Line numbers, and breakpoints that a click on either margin or F9 sets. */
export function breakpointMargin(changed: (lines: number[]) => void): Extension {
  const toggle = ({ state }: EditorView, position: number) => {
    const line = state.doc.lineAt(position).number;
    const lines = breakpointLines(state);
    changed(lines.includes(line) ? lines.filter((each) => each !== line) : [...lines, line]);
    return true;
  };
  const domEventHandlers = {
    click: (view: EditorView, { from }: { from: number }) => toggle(view, from),
  };
  return [
    breakpoints.field,
    gutter({
      class: "breakpoint-margin",
      markers: ({ state }) => state.field(breakpoints.field),
      renderEmptyElements: true,
      domEventHandlers,
    }),
    lineNumbers({ domEventHandlers }),
    keymap.of([{ key: "F9", run: (view) => toggle(view, view.state.selection.main.head) }]),
  ];
}

function coverageMark({ words, wordsRun, ways, waysTaken, runs }: CoveredLine): Mark {
  const branches = ways ? `, ${waysTaken} of ${ways} branch ways` : "";
  const title = `${counted(runs, "run")}: ${wordsRun} of ${counted(words, "word")}${branches}`;
  const kind = !wordsRun ? "never" : wordsRun < words || waysTaken < ways ? "partly" : "ran";
  return new Mark(`covered ${kind}`, grouped(runs), title);
}

export const showCoverage = (lines: CoveredLine[]) =>
  coverage.set.of(lines.map((each) => [each.line, coverageMark(each)]));

export const coverageMargin: Extension = [
  coverage.field,
  gutter({ class: "coverage-margin", markers: ({ state }) => state.field(coverage.field) }),
];
