// The Calculate view: a line, its result, and how the machine spent its clocks on it.

import "./calculate.css";
import type { App, View } from "../app/app.js";
import { button, byId, debounced, element, grouped, onSubmit, table } from "../app/dom.js";
import { failure } from "../app/latest.js";
import { openExample } from "../keep/dialogs.js";
import { starter } from "../keep/workspace.js";
import { Comparison } from "./comparison.js";
import { Keypad } from "./keypad.js";
import { resultFigures, valuesOf } from "./result.js";
import { type Answered, Session } from "./session.js";

const SUGGESTIONS = ["ln 2", "atan 0.3", "div 1 3", "sqrt(2) * exp(1)"];
/** A call with one plain number, which the slider can change. */
const ONE_ARGUMENT = /^([a-z_]\w*)\s+(-?\d{1,6}(?:\.\d*)?|-?\.\d+)$/i;

export function calculateView(app: App): View {
  const input = byId<HTMLInputElement>("call");
  const slider = byId<HTMLInputElement>("argument");
  const result = byId("result");
  const session = new Session(app);
  const comparison = new Comparison(app);
  const keypad = new Keypad(session, press);
  const calculator = app.catalogue.examples.find(({ group }) => group === "calculator");
  const hasKeypad = () =>
    app.workspace.computer.load.some((name) => name === calculator?.computer.load[0]);
  /** What was last asked. Only its answer is shown. */
  let asked = { id: "", key: "", line: "" };

  function showHistory(): void {
    const rows = session.history.map(({ line, answer }) => [
      button(line, "link", () => {
        input.value = line;
        input.focus();
        markEdited();
      }),
      valuesOf(answer),
      grouped(answer.cycles),
      answer.flags.join(", "),
    ]);
    byId("history").hidden = !rows.length && !hasKeypad();
    const empty = element(
      "p",
      "muted remark",
      "Each key calls an entry of the microcode. Try 2 ENTER 3 ÷.",
    );
    byId("history-rows").replaceChildren(
      rows.length ? table(["Line", "Result", "Clocks", "Flags"], rows) : empty,
    );
    const state = Object.entries(session.current?.state ?? {}).filter(([, value]) => value !== "0");
    byId("state").replaceChildren(
      ...state.map(([name, value]) => element("code", "", `${name} = ${value}`)),
    );
    keypad.draw();
  }

  /** The result is greyed while the field holds another line. */
  function markEdited(): void {
    result.classList.toggle("stale", input.value.trim() !== asked.line);
  }

  function show({ line, key, found, answer }: Answered): void {
    app.lastCall = { line, key, session: found };
    result.replaceChildren(...resultFigures(line, answer));
    result.ariaBusy = null;
    const steps = answer.steps.map(({ call, value, cycles }) => [
      button(call, "link", () => app.watch(call), `Watch ${call}`),
      value,
      grouped(cycles),
    ]);
    byId("steps").hidden = !steps.length;
    byId("step-rows").replaceChildren(table(["Call", "Result", "Clocks"], steps));
  }

  function run(line: string, options: { judge: boolean; kept: boolean }): Promise<Answered> {
    const mine = { id: app.workspace.id, key: app.key, line };
    asked = mine;
    input.value = line;
    markEdited();
    result.ariaBusy = "true";
    comparison.expire();
    if (line !== app.workspace.call) app.store.edit({ call: line });
    const answered = session.run(line, options);
    answered.then(
      (made) => {
        showHistory();
        // The computer may have changed in another view. Then `update` must ask again.
        if (mine.key !== app.key) mine.key = "";
        if (asked !== mine || !mine.key) return;
        show(made);
        if (!made.answer.cycles || hasKeypad()) comparison.hide();
        else comparison.trace(made);
      },
      (error) => {
        if (asked !== mine) return;
        result.replaceChildren(failure(app, error));
        result.ariaBusy = null;
        byId("steps").hidden = true;
        comparison.hide();
      },
    );
    return answered;
  }

  function press(line: string): Promise<Answered> {
    return run(line, { judge: false, kept: true });
  }

  function placeSlider(line: string): void {
    const argument = ONE_ARGUMENT.exec(line)?.[2];
    byId("argument-field").hidden = !argument;
    if (!argument) return;
    const end = 10 ** Math.max(0, Math.ceil(Math.log10(Math.abs(+argument))));
    Object.assign(slider, {
      min: +argument < 0 ? -end : 0,
      max: end,
      step: end / 1000,
      value: argument,
    });
  }

  function submit(line: string): void {
    if (!line) return;
    placeSlider(line);
    void run(line, { judge: true, kept: true });
  }

  function suggest(): void {
    const lines = hasKeypad()
      ? []
      : SUGGESTIONS.map((line) => button(line, "chip", () => submit(line)));
    if (calculator && lines.length)
      lines.push(button("RPN keypad", "chip plain", () => openExample(app, calculator)));
    byId("suggestions").replaceChildren(...lines);
  }

  /** The catalogue has the answer for the work that a first visit starts with. */
  function showFirst(): boolean {
    const { line, calculated, trace } = app.catalogue.first;
    const { files, computer } = starter(line);
    const { on, key, workspace } = app;
    if (workspace.call !== line || JSON.stringify(on) !== JSON.stringify({ computer, files }))
      return false;
    asked = { id: workspace.id, key, line };
    input.value = line;
    markEdited();
    const first = { line, key, found: undefined, answer: calculated };
    if (!session.current) session.last = first;
    show(first);
    comparison.show(line, trace);
    return true;
  }

  const slid = debounced(120, () => void run(input.value, { judge: true, kept: false }));
  slider.oninput = () => {
    input.value = `${ONE_ARGUMENT.exec(asked.line)?.[1]} ${slider.value}`;
    markEdited();
    slid();
  };
  input.oninput = markEdited;
  onSubmit("call-form", () => submit(input.value.trim()));
  byId("call-watch").onclick = () => app.go("watch");
  byId("session-reset").onclick = () => {
    session.reset();
    showHistory();
    input.focus();
  };

  function update(): void {
    const { id, call } = app.workspace;
    if (id === asked.id && app.key === asked.key && call === asked.line) return;
    if (id !== asked.id) {
      session.reset();
      result.replaceChildren(element("p", "muted", "Waiting for the machine…"));
      comparison.hide();
    }
    byId("keypad").hidden = !hasKeypad();
    byId("view-calculate").classList.toggle("with-keypad", hasKeypad());
    suggest();
    placeSlider(call);
    showHistory();
    comparison.expire();
    if (showFirst()) return;
    if (call && !hasKeypad()) return void run(call, { judge: true, kept: false });
    // A key is not pressed again because the page or the machine has changed.
    asked = { id, key: app.key, line: call };
    input.value = call;
    markEdited();
    result.replaceChildren();
    result.ariaBusy = null;
    byId("steps").hidden = true;
    comparison.hide();
  }

  return { update };
}
