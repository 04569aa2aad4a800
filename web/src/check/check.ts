// The Check view: tests with their coverage, a sweep's errors, and the bound on a function's clocks.

import "./check.css";
import { EditorView } from "@codemirror/view";
import type { App, View } from "../app/app.js";
import { byId, type Child, element, onSubmit, setOptions } from "../app/dom.js";
import { failure, Latest } from "../app/latest.js";
import { isTestFile } from "../keep/workspace.js";
import type { Requests } from "../protocol.js";
import { listing } from "../write/editor.js";
import { boundReport, sweepReport, testReport } from "./reports.js";

const select = (id: string) => byId<HTMLSelectElement>(id);
const typed = (id: string) => byId<HTMLInputElement>(id).value.trim();

/** The place for the answer to one kind of request. It is marked once `key` gives something else. */
class Report<Kind extends keyof Requests> {
  private readonly requests: Latest<Kind>;
  private shownKey: string | undefined;

  constructor(
    private readonly app: App,
    kind: Kind,
    private readonly root: HTMLElement,
    private readonly key: () => string,
  ) {
    this.requests = new Latest(app, kind);
    root.ariaLive = "polite";
  }

  ask(request: Requests[Kind][0], then: (answer: Requests[Kind][1], key: string) => void): void {
    const key = this.key();
    this.clear("Running…");
    this.requests.ask(
      request,
      (answer) => then(answer, key),
      (error) => this.show([failure(this.app, error)], key),
    );
  }

  show(children: Child[], key: string): void {
    this.root.replaceChildren(...children);
    this.shownKey = key;
    this.mark();
  }

  clear(message: string): void {
    this.requests.cancel();
    this.root.replaceChildren(element("p", "muted", message));
    this.shownKey = undefined;
    this.mark();
  }

  mark(): void {
    this.root.classList.toggle(
      "stale",
      this.shownKey !== undefined && this.shownKey !== this.key(),
    );
  }
}

export function checkView(app: App): View {
  const sweepInputs = () =>
    ["function", "low", "high", "count"].map((name) => typed(`sweep-${name}`));
  const tests = new Report(app, "test", byId("tests-report"), () => app.testKey);
  const sweep = new Report(app, "sweep", byId("sweep-report"), () => sweepInputs() + app.key);
  const bound = new Report(
    app,
    "bound",
    byId("bound-report"),
    () => typed("bound-function") + app.key,
  );
  const covered = new EditorView({ parent: byId("coverage-source") });
  let shownId = "";
  let shownTests: App["tested"];

  function showCoverage(): void {
    const file = select("coverage-file").value;
    covered.setState(
      listing(file, shownTests?.files[file] ?? "", shownTests?.answer.coverage[file] ?? []),
    );
  }

  function showTests(): void {
    const tested = app.tested?.id === app.workspace.id ? app.tested : undefined;
    if (tested !== shownTests) {
      shownTests = tested;
      if (tested) tests.show(testReport(app, tested.answer), tested.key);
      const files = Object.keys(tested?.answer.coverage ?? {});
      byId("coverage").hidden = !files.length;
      setOptions(select("coverage-file"), files, app.workspace.open);
      showCoverage();
    }
    byId("coverage").classList.toggle("old-coverage", tested?.key !== app.testKey);
  }

  /** The visitor's entries come first. They are read from the source, which need not assemble yet. */
  function functions(): string[] {
    const { files, computer } = app.workspace;
    const declared = Object.values(files).flatMap((text) => [
      ...text.matchAll(/^[ \t]*\.entry[ \t]+(\w+)/gim),
    ]);
    const assembled = app.assembled?.key === app.key ? app.assembled.answer.functions : undefined;
    const own =
      assembled?.filter(({ loaded }) => loaded).map(({ name }) => name) ??
      declared.map(([, name = ""]) => name.toLowerCase());
    const shipped =
      app.catalogue.firmwares.find(({ name }) => name === computer.firmware)?.functions ?? [];
    return [...new Set([...own, ...shipped])];
  }

  onSubmit("tests-form", () => {
    const { id, files } = app.workspace;
    app.tested = undefined;
    showTests();
    tests.ask({ ...app.on, tests: select("tests-file").value }, (answer, key) => {
      app.tested = { id, files, key, answer };
      app.changed();
    });
  });
  onSubmit("sweep-form", () => {
    const [name = "", low, high, count] = sweepInputs();
    const request = {
      ...app.on,
      function: name,
      low: low || undefined,
      high: high || undefined,
      count: Number(count),
    };
    sweep.ask(request, (answer, key) => sweep.show(sweepReport(app, answer), key));
  });
  onSubmit("bound-form", () => {
    bound.ask({ ...app.on, function: typed("bound-function") }, (answer, key) =>
      bound.show(boundReport(app, answer), key),
    );
  });
  select("tests-file").onchange = () => app.store.edit({ tests: select("tests-file").value });
  select("coverage-file").onchange = showCoverage;
  byId("sweep-form").oninput = () => sweep.mark();
  byId("bound-form").oninput = () => bound.mark();

  function update(): void {
    const { id, files, call, tests: chosen } = app.workspace;
    const testFiles = Object.keys(files).filter((name) => isTestFile(name) || name === chosen);
    const names = functions();
    const called = call.split(/[\s(]/)[0] ?? "";
    for (const list of [select("sweep-function"), select("bound-function")]) {
      setOptions(list, names, id === shownId ? list.value : called);
    }
    setOptions(select("tests-file"), testFiles, chosen ?? "");
    select("tests-file").hidden = byId("tests-run").hidden = !testFiles.length;
    if (id !== shownId) {
      shownId = id;
      shownTests = undefined;
      byId("coverage").hidden = true;
      tests.clear(
        "A test file has a call and what is due from it on each line, as in “cube 2 -> 8”. Make or change one under Write. A run also shows which of your words it never reached.",
      );
      sweep.clear(
        "Calls a function at many arguments, and plots each result’s error against the true value.",
      );
      bound.clear(
        "Follows every path through the microcode, for the most clocks that any call can take.",
      );
    }
    showTests();
    for (const report of [tests, sweep, bound]) report.mark();
  }

  return { update };
}
