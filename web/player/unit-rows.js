// What the datapath shows of each arithmetic unit in one clock: a caption, and rows of tetrads.

import { during, latest, wordOf } from "./data.js";

/** @import { Machine, Stretch, Trace } from "./data.js" */

/**
 * @typedef {object} Cell
 * @property {string} digit
 * @property {string} [kind] a class for its look
 */

/**
 * @typedef {object} TetradRow
 * @property {string} label
 * @property {(Cell | undefined)[]} cells by place; place 0 is the carry tetrad
 * @property {number} [moved] places to the right that its digits have just come
 * @property {string} [note]
 * @property {boolean} [negative] it is in ten's complement
 * @property {boolean} [carries] its cells are carries, and one more leads: that out of the register
 */

/**
 * @typedef {object} UnitView
 * @property {string} kind
 * @property {string} doing
 * @property {TetradRow[]} rows always as many, so that the picture keeps still
 * @property {number} [progress] from 0 to 1, while it works
 * @property {boolean} [subtracts]
 */

/** @type {(digits: string, kind?: (place: number) => string) => Cell[]} */
const cellsOf = (digits, kind) => [...digits].map((digit, k) => ({ digit, kind: kind?.(k) ?? "" }));

/** @type {(labels: string[]) => TetradRow[]} */
const emptyRows = (labels) => labels.map((label) => ({ label, cells: [] }));

/** @type {(text: string, run: Stretch, time: number) => {doing: string, progress: number}} */
function working(text, [start, end], time) {
  const clock = end - start > 1 ? ` (${time - start + 1}/${end - start})` : "";
  return { doing: text + clock, progress: (time - start + 1) / (end - start) };
}

/** @type {(machine: Machine, trace: Trace, time: number) => UnitView} */
export function summatorView({ length, adderTetrads }, trace, time) {
  const kind = `${adderTetrads} tetrad${adderTetrads > 1 ? "s" : ""} a clock`;
  const sum = during(trace.sums, time);
  const operation = sum && wordOf(trace, sum[2]).operations.summator;
  if (!sum || !operation) {
    const rows = [{ label: "", cells: [], carries: true }, ...emptyRows(["a", "b", "total"])];
    return { kind, doing: "", rows };
  }
  const [start, , , a, b, total, carries, made, subtracts, kept] = sum;
  const [first, end] = [length - (made[time - start] ?? 0), length - (made[time - start - 1] ?? 0)];
  /** @param {number} place */
  const inAdder = (place) =>
    adderTetrads < length && first <= place && place < end ? "in-use" : "";
  const { operands } = operation;
  const negative = subtracts && !first && carries[0] === "1";
  const goes = kept ? `→ ${operands.d}` : "not kept";
  return {
    kind,
    subtracts,
    ...working(operation.text, sum, time),
    rows: [
      {
        label: subtracts ? "borrows" : "carries",
        carries: true,
        cells: cellsOf(carries).map((cell, k) =>
          k >= first && cell.digit === "1" ? cell : undefined,
        ),
      },
      { label: operands.a ?? "", cells: cellsOf(a, inAdder) },
      { label: `${subtracts ? "−" : "+"} ${operands.b}`, cells: cellsOf(b, inAdder) },
      {
        label: negative ? `< 0, ${goes}` : goes,
        negative,
        cells: cellsOf(total, (place) => (place < end && kept ? "changed" : "")).map(
          (cell, place) => (place < first ? undefined : cell),
        ),
        note: negative ? "negative: ten's complement" : "",
      },
    ],
  };
}

/** @type {(machine: Machine, trace: Trace, time: number) => UnitView} */
export function shifterView({ shifter: kind }, trace, time) {
  const shift = during(trace.shifts, time);
  const operation = shift && wordOf(trace, shift[2]).operations.shifter;
  if (!shift || !operation) return { kind, doing: "", rows: emptyRows(["in", "out"]) };
  const [start, end, , before, after, moved, place, count] = shift;
  const { a, d, e } = operation.operands;
  /** @param {number} k */
  const inUse = (k) => (k === place ? "in-use" : "");
  const gives = e && time === end - 1 ? `: ${e} = ${count}` : "";
  const output = { cells: cellsOf(after[time - start] ?? "", inUse), moved: moved[time - start] };
  return {
    kind,
    ...working(operation.text + gives, shift, time),
    rows: [
      { label: a ?? d ?? "", cells: cellsOf(before, inUse) },
      { label: d ? `→ ${d}` : "out", ...(d || kind === "serial" ? output : { cells: [] }) },
    ],
  };
}

const PARTS = {
  multiplier: ["multiplicand", "product", "lower half"],
  divider: ["divisor", "remainder", "quotient digits"],
};

/**
 * The multiplier or the divider. The product's lower half shares a row with the multiplier's
 * digits, as it does their register.
 * @type {(unit: "multiplier" | "divider", machine: Machine, trace: Trace, time: number) => UnitView}
 */
export function selfTimedView(unit, machine, trace, time) {
  const { length, adderTetrads } = machine;
  const [kind, held, rows] = [machine[unit], trace.contents[unit], emptyRows(PARTS[unit])];
  const narrow = adderTetrads < length && kind !== "array";
  if (!held) return { kind, doing: "", rows: [...rows, ...emptyRows(narrow ? ["adder"] : [])] };

  const shifted = during(held.actions, time - 1)?.[3].includes("shifts");
  const notes = [];
  for (const [index, changes] of held.parts.entries()) {
    const [, label, digits, first, inUse, note] = latest(changes, time);
    const [, , earlier, earlierFirst] = latest(changes, time - 1);
    const negative = note.startsWith("negative");
    if (digits || unit === "divider") rows[index].label = label;
    if (negative) Object.assign(rows[index], { label: "negative product", negative, note });
    else if (note) notes.push(note);
    if (index && shifted) rows[index].moved = unit === "divider" ? -1 : 1;
    for (const [offset, digit] of [...digits].entries()) {
      const place = first + offset;
      const changed = index === 1 && !shifted && digit !== earlier[place - earlierFirst];
      let kind = changed ? "changed" : "";
      if (index === 2) kind = place === inUse ? "in-use" : "operand";
      const cell = { digit, kind: negative && !place ? "sign" : kind };
      if (place < length) rows[index].cells[place] = cell;
      else rows[2].cells[place - length + 1] = cell;
    }
  }
  rows[2].note = notes.join();
  const run = during(trace.work[unit], time);
  const subtracts = unit === "multiplier" && during(held.actions, time)?.[3] === "subtracts";
  if (narrow) {
    const [, total, carry] = latest(held.adder, time);
    const cells = [...Array(length - total.length), ...cellsOf(total)];
    const name = subtracts || unit === "divider" ? "borrow" : "carry";
    rows.push({ label: carry ? `adder, ${name} 1` : "adder", cells });
  }
  if (!run) return { kind, doing: "", rows };
  return { kind, rows, subtracts, ...working(latest(held.doing, time)[1], run, time) };
}
