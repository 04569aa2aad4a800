// What a run of tests, a bound and a sweep found.

import type { App } from "../app/app.js";
import {
  button,
  type Child,
  counted,
  element,
  figure,
  grouped,
  printed,
  table,
} from "../app/dom.js";
import type { Bounded, Swept, Tested } from "../protocol.js";
import { errorPlot, type Point, shortNumber } from "./plot.js";

const CASES_SHOWN = 300;
const ORDER = { failed: 0, skipped: 1, passed: 2 };
const SIGNS = { failed: "✗", skipped: "–", passed: "✓" };
const AS_PRINTED = "As the command line prints it";

const watchLink = (app: App, call: string) =>
  button(call, "link", () => app.watch(call), `Watch ${call}`);

function caseRow(app: App, each: Tested["cases"][number]): HTMLElement {
  const { file, line, text, status, due, got, reason, cycles } = each;
  const sign = Object.assign(element("span", "verdict", SIGNS[status]), {
    role: "img",
    ariaLabel: status,
  });
  const source = Object.assign(
    button(text, "link", () => app.showSource(file, line)),
    { title: `${file}:${line}` },
  );
  const row = element(
    "li",
    status,
    sign,
    source,
    element("span", "muted", cycles === null ? "" : counted(cycles, "clock")),
  );
  if (status === "passed") return row;
  const lines = [due && `due  ${due}`, got && `got  ${got}`, reason].filter(Boolean);
  row.append(element("pre", "", lines.join("\n")));
  const call = text.split("->")[0]?.trim() ?? "";
  if (
    status === "failed" &&
    /^(?!(sweep|state|cycles|mode|computer)\b)\w+( [-+.\d]\S*)*$/.test(call)
  ) {
    row.append(button("Watch", "", () => app.watch(call), `Watch ${call}`));
  }
  return row;
}

export function testReport(app: App, { passed, summary, percent, cases, text }: Tested): Child[] {
  const verdict = figure("Cases", summary);
  verdict.classList.add(passed ? "good" : "bad");
  const sorted = cases.toSorted((a, b) => ORDER[a.status] - ORDER[b.status]);
  const rows = sorted.slice(0, CASES_SHOWN).map((each) => caseRow(app, each));
  return [
    element("div", "figures", verdict, percent === null ? "" : figure("Covered", `${percent}%`)),
    element("ul", "cases", ...rows),
    cases.length > CASES_SHOWN
      ? element("p", "muted", `and ${grouped(cases.length - CASES_SHOWN)} more`)
      : "",
    printed(AS_PRINTED, text),
  ];
}

export function boundReport(app: App, found: Bounded): Child[] {
  const { bound, slowest, tried } = found;
  const figures = [
    bound === null
      ? figure("Bound", "no bound")
      : figure("Bound", grouped(bound), `clocks of ${found.function}, for any arguments`),
  ];
  if (slowest !== null) {
    const worst = figure("Worst found", grouped(slowest), `in ${counted(tried, "call")}, at `);
    worst.lastElementChild?.append(
      watchLink(app, [found.function, ...found.slowest_args].join(" ")),
    );
    figures.push(worst);
  }
  const relied = found.relied_on
    .map(({ place, count }) => `.bound ${count} at ${place}`)
    .join(", ");
  const path = found.path.map(({ routine, file, line, runs, clocks }) => [
    routine,
    button(`${file}:${line}`, "link", () => app.showSource(file, line)),
    grouped(runs),
    grouped(clocks),
  ]);
  const rows = element("div", "scroll", table(["Routine", "Line", "Runs", "Clocks"], path));
  return [
    element("div", "figures", ...figures),
    ...[found.unbounded, found.fault].map((fault) => (fault ? element("p", "bad", fault) : "")),
    relied && element("p", "muted", `It relies on ${relied}.`),
    path.length
      ? element("details", "printed", element("summary", "", "The path that makes the bound"), rows)
      : "",
    printed(AS_PRINTED, found.text),
  ];
}

export function sweepReport(app: App, { points, text }: Swept): Child[] {
  const judged = points.filter(
    (point): point is Point => point.ulp !== null && Number.isFinite(point.x),
  );
  const [worst] = judged.toSorted((a, b) => Math.abs(b.ulp) - Math.abs(a.ulp));
  if (!worst) return [element("p", "", text)];
  const error = figure("Worst found", `${shortNumber(Math.abs(worst.ulp), 4)} ulp`, "at ");
  error.lastElementChild?.append(watchLink(app, worst.call));
  const clocks = points.map(({ cycles }) => cycles);
  const left = points.length - judged.length;
  const note = `in ${counted(points.length, "call")}${left ? `, ${left} not plotted` : ""}`;
  return [
    element(
      "div",
      "figures",
      error,
      figure(
        "Clocks found",
        `${grouped(Math.min(...clocks))} to ${grouped(Math.max(...clocks))}`,
        note,
      ),
    ),
    errorPlot(judged, worst),
  ];
}
