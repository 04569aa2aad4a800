// The Write view: the editor, what the assembler says as one types, and a call to try.

import "./write.css";
import type { App, View } from "../app/app.js";
import {
  button,
  byId,
  counted,
  debounced,
  element,
  onSubmit,
  replaceControls,
} from "../app/dom.js";
import { Latest, reason } from "../app/latest.js";
import { resultLine } from "../calculate/result.js";
import { isMicrocode } from "../keep/workspace.js";
import type { CoveredLine, Diagnostic } from "../protocol.js";
import { Refused } from "../runtime/client.js";
import { Editor } from "./editor.js";
import { filePanel } from "./file-panel.js";
import { helpList } from "./help.js";
import { markdown } from "./task.js";

const NO_COVERAGE: CoveredLine[] = [];

/** The panel that shows the task or the help. Gives the function that brings it up to date. */
function readingPanel(app: App): () => void {
  let shown: string | undefined;
  const choose = (task: boolean) => {
    byId("task").hidden = !task;
    byId("help").hidden = task;
    byId("show-task").ariaPressed = String(task);
    byId("show-help").ariaPressed = String(!task);
  };
  byId("show-task").onclick = () => choose(true);
  byId("show-help").onclick = byId("help-search").oninput = () => choose(false);
  return () => {
    const { about } = app.workspace;
    if (about === shown) return;
    shown = about;
    byId("task").replaceChildren(...markdown(about));
    byId("show-task").hidden = !about;
    choose(Boolean(about));
  };
}

export function writeView(app: App): View {
  const input = byId<HTMLInputElement>("try-call");
  const output = byId("try-result");
  const editor = new Editor(app, byId("editor"), { run, help: helpList(app) });
  const panels = [filePanel(app), readingPanel(app)];
  const assemblies = new Latest(app, "assemble");
  const calls = new Latest(app, "calculate");
  const tests = new Latest(app, "test");
  /** The key that is being assembled, or was. */
  let wanted = "";
  let verdict = { key: "", text: "", failed: false, diagnostics: [] as Diagnostic[] };
  /** Whether the output is still of the source as it is. */
  let outputHolds = () => true;
  let shown = { id: "", call: "" };

  function settle(key: string, text: string, failed: boolean, diagnostics: Diagnostic[]): void {
    if (key !== app.key) {
      if (wanted === key) wanted = ""; // it changed in another view
      return;
    }
    verdict = { key, text, failed, diagnostics };
    const rows = diagnostics.map(({ file, line, severity, message }) => {
      const place = button(`${file}:${line}`, "link", () => app.showSource(file, line));
      return element("li", severity, place, ` ${severity}: ${message}`);
    });
    replaceControls(byId("problems"), rows);
    app.changed();
  }

  const assemble = debounced(300, () => {
    const { key } = app;
    wanted = key;
    assemblies.ask(
      app.on,
      (answer) => {
        app.assembled = { key, answer };
        const entries = answer.functions.filter(({ loaded }) => loaded).map(({ name }) => name);
        const made = entries.length > 4 ? `${entries.length} entries` : entries.join(", ");
        settle(key, made ? `Assembled: ${made}` : "Assembled", false, answer.warnings);
      },
      (error) => {
        const diagnostics = error instanceof Refused ? error.refusal.diagnostics : [];
        const errors = diagnostics.filter(({ severity }) => severity === "error").length;
        settle(key, errors ? counted(errors, "error") : reason(error), true, diagnostics);
      },
    );
  });

  function say(text: string, tone = "", ...more: HTMLElement[]): void {
    output.replaceChildren(element("span", tone, text), ...more);
    app.changed();
  }

  function begin(holds: () => boolean): void {
    calls.cancel();
    tests.cancel();
    outputHolds = holds;
    say("Running…", "muted");
  }

  /** The assembler's errors are listed already, so one line of a refusal is enough. */
  const fail = (error: unknown) => say(reason(error).split("\n")[0] ?? "", "bad");

  function run(): void {
    const line = input.value.trim();
    if (!line) return;
    const { key } = app;
    app.store.edit({ call: line });
    begin(() => key === app.key);
    calls.ask({ ...app.on, line, judge: true }, (answer) => say(resultLine(line, answer)), fail);
  }

  onSubmit("try-form", run);
  byId("try-watch").onclick = () => app.watch(input.value.trim());
  byId("try-tests").onclick = () => {
    const key = app.testKey;
    const { id, files } = app.workspace;
    begin(() => key === app.testKey);
    tests.ask(
      { ...app.on, tests: app.workspace.tests ?? "" },
      (answer) => {
        app.tested = { id, files, key, answer };
        const covered = answer.percent === null ? "" : `; ${answer.percent}% covered`;
        say(
          answer.summary + covered,
          answer.passed ? "good" : "bad",
          button("See the cases", "link", () => app.go("check")),
        );
      },
      fail,
    );
  };

  function showAssembly(): void {
    const { key, assembled, workspace } = app;
    const { open, files, computer } = workspace;
    if (key !== wanted) assemble();
    wanted = key;
    const fresh = verdict.key === key;
    if (fresh) editor.showDiagnostics(verdict.diagnostics);
    const named = Object.values(files).some((text) => text.includes(`${open.split("/").at(-1)}"`));
    const used = computer.load.includes(open) || named || assembled?.answer.lines[open]?.length;
    const unloaded = Object.hasOwn(files, open) && isMicrocode(open) && !used;
    const text = unloaded
      ? `${open} is not assembled until you tick Load.`
      : fresh
        ? verdict.text
        : "Assembling…";
    const status = byId("assembly");
    if (status.textContent !== text) status.textContent = text;
    status.className = unloaded || !fresh ? "muted" : verdict.failed ? "bad" : "good";
  }

  function showCoverage(): void {
    const tested = app.tested?.id === app.workspace.id ? app.tested : undefined;
    const stale = tested !== undefined && tested.key !== app.testKey;
    if (!stale) editor.showCoverage(tested?.answer.coverage[app.workspace.open] ?? NO_COVERAGE);
    byId("editor").classList.toggle("old-coverage", stale);
  }

  function update(): void {
    const { place } = app;
    if (place && place.file !== app.workspace.open) {
      app.store.edit({ open: place.file }); // which updates the view
      return;
    }
    app.place = undefined;
    const { id, call, tests: testFile } = app.workspace;
    if (id !== shown.id) {
      calls.cancel();
      tests.cancel();
      output.replaceChildren();
      byId("problems").replaceChildren();
      wanted = verdict.key = "";
    }
    if (id !== shown.id || call !== shown.call) input.value = call;
    shown = { id, call };
    for (const panel of panels) panel();
    editor.update();
    if (place) editor.goTo(place.line);
    showAssembly();
    showCoverage();
    byId("try-tests").hidden = !testFile;
    output.classList.toggle("stale", output.hasChildNodes() && !outputHolds());
  }

  return { update };
}
