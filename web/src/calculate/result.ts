// A line's result, its error and its clocks.

import { counted, element, figure, grouped } from "../app/dom.js";
import type { Calculated } from "../protocol.js";

export const valuesOf = ({ values }: Calculated) =>
  values.map(({ value }) => value).join(", ") || "none";

/** The result, with a mark on the digits from the first that is not the true value's. */
function marked({ value, true: exact, correct }: Calculated["values"][number]): (Node | string)[] {
  if (correct !== false || !exact) return [value];
  const [digits = "", exponent = ""] = value.split(/(?=e)/);
  const wrong = [...digits].findIndex((digit, k) => digit !== exact[k]);
  if (wrong < 0 || exponent !== (exact.split(/(?=e)/)[1] ?? "")) return [value];
  return [digits.slice(0, wrong), element("mark", "", digits.slice(wrong)), exponent];
}

export function resultFigures(line: string, answer: Calculated): HTMLElement[] {
  if (!answer.values.length && line.startsWith("mode"))
    return [figure("Mode", `${answer.mode.rounding}, ${answer.mode.angle}`)];
  const values = answer.values.length
    ? answer.values
    : [{ value: "none", true: null, error: null, ulp: null, correct: null }];
  const rows = values.map((each, k) => {
    const result = figure("Result", "", each.true ? `true ${each.true}` : "");
    result.querySelector("b")?.append(...marked(each));
    result
      .querySelector("span")
      ?.append(k ? ` ${k + 1}` : " of ", element("code", "", k ? "" : line));
    const row = element("div", "figures", result);
    if (each.error !== null) {
      const verdict = each.correct ? ", correctly rounded" : "";
      row.append(figure("Error", each.error, each.ulp === null ? "" : `${each.ulp} ulp${verdict}`));
    }
    return row;
  });
  rows[0]?.append(
    figure("Clocks", grouped(answer.cycles), counted(answer.microinstructions, "microword")),
    figure("Flags", answer.flags.join(", ") || "none"),
  );
  return [...rows, ...answer.notices.map((notice) => element("p", "muted remark", notice))];
}

/** The same, in a line. */
export function resultLine(line: string, answer: Calculated): string {
  const errors = answer.values.flatMap(({ ulp }) => (ulp === null ? [] : [`error ${ulp} ulp`]));
  return [
    `${line} = ${valuesOf(answer)}`,
    counted(answer.cycles, "clock"),
    ...errors,
    ...answer.flags,
  ].join(" · ");
}
