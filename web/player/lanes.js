// The rows of one scheme's timeline: what each holds, and how it looks.

import { during, wordOf } from "./data.js";

/** @import { Stretch, Trace } from "./data.js" */

/**
 * "overview" has tall rows for the arithmetic alone, and "folded" the same as a strip with no
 * names. "brief" adds the shifter and the stalls, and "full" the routines and the one-clock units.
 * @typedef {"overview" | "folded" | "brief" | "full"} Detail
 */

/**
 * @typedef {object} Row
 * @property {string} name
 * @property {Stretch[]} runs
 * @property {number} height
 * @property {(run: Stretch) => string} colour a variable of the theme
 * @property {(run: Stretch) => string} text
 * @property {string} [ink] the colour of the text on its bars, if they have any
 */

export const ARITHMETIC = ["divider", "multiplier", "summator"];
const FOLDED_HEIGHT = 22;

/** @type {(run: Stretch) => string} */
const nameOf = (run) => String(run[3]);

/** @type {(unit: string, action: string) => string} */
export function actionColour(unit, action) {
  if (action === "shifts") return "shift";
  if (action === "stores a multiple" || action === "waits") return "other";
  return unit === "multiplier" && action === "subtracts" ? "subtract" : unit;
}

/** @type {(trace: Trace, units: string[], detail: Detail) => Row[]} */
export function rowsOf(trace, units, detail) {
  /** @type {(unit: string, height: number, ink?: string) => Row} */
  const work = (unit, height, ink = "") => ({
    name: unit,
    runs: trace.work[unit] ?? [],
    height,
    ink,
    colour: () => (ARITHMETIC.includes(unit) || unit === "shifter" ? unit : "other"),
    text: (run) => wordOf(trace, run[2]).operations[unit]?.text ?? "",
  });
  /** @type {(name: string, runs: Stretch[], colour: string) => Row} */
  const named = (name, runs, colour) => {
    return { name, runs, height: 13, ink: "ink", colour: () => colour, text: nameOf };
  };
  const major = units.filter((unit) => ARITHMETIC.includes(unit));
  if (detail === "folded") return major.map((unit) => work(unit, FOLDED_HEIGHT / major.length));
  if (detail === "overview") return major.map((unit) => work(unit, 22));

  const rows = trace.steps.length ? [named("step", trace.steps, "glow")] : [];
  if (detail === "full") {
    rows.push(...trace.routines.map((runs, k) => named(k ? "" : "routine", runs, "routine")));
  }
  for (const unit of units) {
    if (major.includes(unit)) rows.push(work(unit, 16, "card"));
    else if (detail === "full" || unit === "shifter") rows.push(work(unit, 11));
    const runs = trace.contents[unit]?.actions;
    if (runs) {
      rows.push({
        name: "",
        runs,
        height: 7,
        colour: (run) => actionColour(unit, nameOf(run)),
        text: (run) => `the ${unit} ${nameOf(run)}`,
      });
    }
  }
  rows.push({
    name: "stalled",
    runs: trace.stalls,
    height: 11,
    colour: () => "stall",
    text: (run) => `waits for the ${nameOf(run)}`,
  });
  return rows;
}

/**
 * The tooltip for the bar that is `y` pixels down at the clock `time`.
 * @type {(trace: Trace, rows: Row[], y: number, time: number) => string}
 */
export function describeBar(trace, rows, y, time) {
  let bottom = 0;
  const row = rows.find((each) => {
    bottom += each.height;
    return y < bottom;
  });
  const run = during(row?.runs, time);
  if (!row || !run) return "";
  const [first, last] = [run[0], run[1] - 1];
  const clocks = first === last ? `clock ${first}` : `clocks ${first} to ${last}`;
  return `${row.text(run)}\n${clocks}\n${wordOf(trace, run[2]).places[0].join(":")}`;
}
