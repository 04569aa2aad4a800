// The picture of the machine in one clock. Operands come down the bus on the left, from the
// register file to the units, and results go up the bus on the right.

import { clamp, during, latest, wordAt } from "./data.js";
import { element, onResize, svg, update } from "./dom.js";
import { selfTimedView, shifterView, summatorView } from "./unit-rows.js";

/** @import { Machine, Operation, Trace } from "./data.js" */
/** @import { TetradRow, UnitView } from "./unit-rows.js" */

/**
 * @typedef {{x: number, y: number, width: number, height: number}} Box
 * @typedef {{unit: string, box: Box, lane: number}} Port
 */

const MARGIN = 20; // on each side, for a bus
const NARROW = 480; // below this width, a unit's heading takes two lines
const GAP = 7;
const HEADING = 21;
const ROW = 17;
const CARRY_ROW = 10;
const SMALL = 33; // the height of a box with two lines of text
const LEAST_CELL = 8.5;
const LETTER = 6.65; // the width of one, in the monospaced font
const ONE_CLOCK = { exponent: "exponent unit", logic: "logic", rom: "constant ROM", bus: "bus" };

/** @type {(text: string, room: number) => string} */
function shortened(text, room) {
  const letters = Math.max(1, Math.floor(room / LETTER));
  return text.length > letters ? `${text.slice(0, letters - 1)}…` : text;
}

/** @type {(kind: string, x: number, y: number, ...text: (Node | string)[]) => SVGElement} */
const label = (kind, x, y, ...text) => svg("text", { class: kind, x, y }, ...text);

/** One drawing, made from top to bottom. */
class Drawing {
  /** @type {SVGElement[]} */ boxes = [];
  /** @type {Port[]} */ ports = [];
  y = 1;

  /** @param {Machine} machine @param {number} width */
  constructor(machine, width) {
    this.machine = machine;
    this.width = width;
    this.inner = width - 2 * MARGIN;
    this.narrow = width < NARROW;
    this.cell = clamp((this.inner - 124) / machine.length, LEAST_CELL, 28);

    this.left = MARGIN + this.inner - this.cell * machine.length - 12;
  }

  /** @type {(kind: string, box: Box, ...children: SVGElement[]) => void} */
  add(kind, box, ...children) {
    this.boxes.push(
      svg("g", { class: `box ${kind}` }, svg("rect", { ...box, rx: 6 }), ...children),
    );
  }

  /**
   * Boxes of a name and a line of text, side by side.
   * @param {{unit: string, name: string, text: string, kind: string, share?: number}[]} parts
   */
  smallBoxes(parts) {
    const room = this.inner - GAP * (parts.length - 1);
    const shares = parts.reduce((sum, part) => sum + (part.share ?? 1), 0);
    let x = MARGIN;
    for (const { unit, name, text, kind, share = 1 } of parts) {
      const box = { x, y: this.y, width: (room * share) / shares, height: SMALL };
      const lines = [
        label("name", x + 8, this.y + 10, name),
        label("doing", x + 8, this.y + 24, shortened(text, box.width - 12)),
      ];
      this.add(`${unit} ${kind}`, box, svg("title", {}, text), ...lines);
      this.ports.push({ unit, box, lane: parts.length > 1 ? this.y + SMALL + GAP / 2 : 0 });
      x += box.width + GAP;
    }
    this.y += SMALL + GAP;
  }

  /** @type {(unit: string, view: UnitView, awaited: boolean) => void} */
  unit(unit, { kind, doing, rows, progress, subtracts }, awaited) {
    const [x, y] = [MARGIN, this.y];
    const name = label("name", x + 8, y + 12, unit, svg("tspan", { class: "kind", dx: 6 }, kind));
    const room = this.inner - (this.narrow ? 16 : 24 + 5.7 * `${unit} ${kind}`.length);
    const text = shortened(doing || "idle", room);
    const children = [
      name,
      this.narrow
        ? label("doing", x + 8, y + 26, text)
        : label("doing end", x + this.inner - 8, y + 12, text),
    ];
    this.y += HEADING + (this.narrow ? 13 : 0);
    for (const row of rows) children.push(row.carries ? this.carries(row) : this.row(row));
    const box = { x, y, width: this.inner, height: this.y + 5 - y };
    if (progress !== undefined) {
      const bar = { x: x + 6, y: this.y + 1, width: (this.inner - 12) * progress, height: 2 };
      children.push(svg("rect", { class: "progress", ...bar }));
    }
    const kinds = [unit, doing && "busy", awaited && "awaited", subtracts && "subtracts"];
    this.add(kinds.filter(Boolean).join(" "), box, ...children);
    this.ports.push({ unit, box, lane: 0 });
    this.y += 5 + GAP;
  }

  /** @param {number} place */
  x(place) {
    return this.left + place * this.cell + (place ? 4 : 0);
  }

  /**
   * Cells that look alike are one path, and their digits one text, which keeps a step quick.
   * @param {TetradRow} row
   */
  row({ label: name, cells, moved, negative, note = "" }) {
    const { cell: width, y, machine } = this;
    /** @type {Record<string, number[]>} */
    const alike = {};
    for (let place = 0; place < machine.length; place++) {
      const kind = cells[place]?.kind || (cells[place] && place ? "plain" : "outlined");
      alike[kind] = [...(alike[kind] ?? []), place];
    }
    const [slots, digits] = [svg("g", {}), svg("g", { class: "digits" })];
    if (moved) digits.setAttribute("style", `--from: ${-moved * width}px`);
    const outline = `h${width - 5}q2,0 2,2v${ROW - 6}q0,2 -2,2h${5 - width}q-2,0 -2,-2v${6 - ROW}q0,-2 2,-2z`;
    for (const [kind, places] of Object.entries(alike)) {
      const d = places.map((place) => `M${this.x(place) + 2},${y}${outline}`).join("");
      slots.append(svg("path", { class: `tetrads ${kind}`, d }));
      const filled = places.filter((place) => cells[place]);
      const x = filled.map((place) => this.x(place) + width / 2 - 0.5).join(" ");
      const text = filled.map((place) => cells[place]?.digit).join("");
      if (text)
        digits.append(svg("text", { class: `tetrads ${kind}`, x, y: y + ROW / 2 - 1 }, text));
    }
    const shown = cells.map((cell) => cell?.digit).join("");
    this.y += ROW;
    return svg(
      "g",
      { class: negative ? "row negative" : "row" },
      svg("title", {}, [name, shown, note].filter(Boolean).join(": ")),
      label("label end", this.left - 6, y + ROW / 2 - 1, name),
      slots,
      digits,
      cells[0] ? label("point", this.x(1) - 2.5, y + ROW / 2, ".") : "",
    );
  }

  /**
   * Each carry is an arrow over the gap that it crosses, and they appear from right to left.
   * @param {TetradRow} row
   */
  carries({ label: name, cells }) {
    const y = this.y + CARRY_ROW - 2;
    const half = Math.min(this.cell / 2 - 1.5, 6);
    const arrows = cells.flatMap((cell, place) => {
      const d = `M${this.x(place) + half - 0.5},${y} q${-half},-11 ${-2 * half},0 m-0.5,-4 l0.5,4 l3.5,-2`;
      const style = `--order: ${1 - place / cells.length}`;
      return cell ? [svg("path", { class: "carry-arrow", d, style })] : [];
    });
    this.y += CARRY_ROW;
    return svg(
      "g",
      { class: "carries" },
      label("label end", this.left - 10, y - 4, name),
      ...arrows,
    );
  }

  /**
   * The wire from the register file to a unit, or with `result` from the unit back to it.
   * @type {(port: Port, result: boolean, lit: boolean) => SVGElement[]}
   */
  wire({ unit, box, lane }, result, lit) {
    const [top, middle] = [1 + SMALL / 2, box.y + box.height / 2];
    const [bus, edge] = result ? [this.width - 6, this.width - MARGIN] : [6, MARGIN];
    // A box with a neighbour in the way is reached from below, by a wire that shows only in use.
    const blocked = lane && Math.abs((result ? box.x + box.width : box.x) - edge) > 1;
    if (blocked && !lit) return [];
    const [x, bottom] = [box.x + (result ? box.width - 14 : 14), box.y + box.height];
    const toUnit = blocked
      ? [
          [bus, lane],
          [x, lane],
          [x, bottom],
        ]
      : [
          [bus, middle],
          [edge, middle],
        ];
    const points = [[edge, top], [bus, top], ...toUnit];
    if (result) points.reverse();
    const kind = `wire ${unit} ${lit ? "lit" : ""} ${result ? "result" : "operands"}`;
    const line = svg("polyline", { class: kind, points: points.join(" ") });
    if (blocked && !result) return [line];
    const head = result ? `M${edge},${top} l7,-4 v8 z` : `M${edge},${middle} l-7,-4 v8 z`;
    return [line, svg("path", { class: `${kind} head`, d: head })];
  }
}

/**
 * A unit takes operands in its first clock and gives results as the word retires. The multiplier
 * and the divider exchange both only as a word retires.
 * @type {(trace: Trace, time: number, unit: string) => {reads: string[], writes: string[]}}
 */
function transfers(trace, time, unit) {
  const operation = time < trace.cycles ? wordAt(trace, time).operations[unit] : undefined;
  const retires = !during(trace.stalls, time);
  const held = (unit === "summator" || unit === "shifter") && during(trace.work[unit], time);
  const sum = unit === "summator" ? during(trace.sums, time) : undefined;
  const spared = sum && !sum[9] ? operation?.operands.d : undefined;
  return {
    reads: operation && (held || retires) ? operation.reads : [],
    writes: operation && retires ? operation.writes.filter((name) => name !== spared) : [],
  };
}

/** @type {(machine: Machine, trace: Trace, time: number, width: number) => Drawing} */
function draw(machine, trace, time, width) {
  const drawing = new Drawing(machine, width);
  const [running, stall] = [time < trace.cycles, during(trace.stalls, time)?.[3]];
  /** @type {Record<string, Operation | undefined>} */
  const retiring = running && !stall ? wordAt(trace, time).operations : {};
  const moves = Object.keys(wordAt(trace, time).operations).map((u) => transfers(trace, time, u));
  const registers = new Set(trace.registers.map(([name]) => name));
  const [read, written] = [moves.flatMap((m) => m.reads), moves.flatMap((m) => m.writes)].map(
    (names) => [...new Set(names)].filter((name) => registers.has(name)).join(" "),
  );
  const text = [read && `read ${read}`, written && `write ${written}`].filter(Boolean).join(", ");
  drawing.smallBoxes([{ unit: "file", name: "registers", text, kind: text && "busy" }]);
  drawing.ports.length = 0;

  /** @type {Record<string, UnitView>} */
  const views = {
    ...(machine.divider === "digit" && { divider: selfTimedView("divider", machine, trace, time) }),
    multiplier: selfTimedView("multiplier", machine, trace, time),
    summator: summatorView(machine, trace, time),
    shifter: shifterView(machine, trace, time),
  };
  for (const [unit, view] of Object.entries(views)) drawing.unit(unit, view, stall === unit);

  /** @type {(unit: string, name: string, text?: string) => Parameters<Drawing["smallBoxes"]>[0][0]} */
  const small = (unit, name, text = retiring[unit]?.text ?? "") => {
    return { unit, name, text, kind: text && "busy" };
  };
  const [exponent, logic, rom, bus] = Object.entries(ONE_CLOCK).map(([u, name]) => small(u, name));
  const words = machine.storeWords + machine.stateWords;
  if (words) bus.name = `bus, and store of ${words} word${words > 1 ? "s" : ""}`;
  drawing.smallBoxes([exponent, logic]);
  drawing.smallBoxes([rom, bus]);

  const ended = trace.fault ? "stopped by a fault" : "halted";
  const next = stall ? `waits for the ${stall}` : (retiring.sequencer?.text ?? "next word");
  const name = `sequencer, at word ${latest(trace.addresses, time)[1]}`;
  const sequencer = { ...small("sequencer", name, running ? next : ended), share: 1.5 };
  sequencer.kind = stall ? "stalled" : retiring.sequencer ? "busy" : "";
  const modes = trace.modes.map(([, changes]) => latest(changes, time)[1]).join(" ");
  const setsMode = retiring.exponent?.writes.some((each) => each.startsWith("mode."));
  const mode = { unit: "mode", name: "mode register", text: modes, kind: setsMode ? "busy" : "" };
  drawing.smallBoxes(modes ? [sequencer, mode] : [sequencer]);
  return drawing;
}

export class Datapath {
  /** @type {[Machine, Trace, number] | undefined} */ #shown;
  /** @type {{scale: number, width: number} | undefined} */ #size;
  #picture = svg("svg", { role: "img" });
  #box = element("div", {
    class: "datapath",
    tabindex: 0,
    role: "group",
    "aria-label": "Datapath",
  });

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#box.append(this.#picture);
    root.append(element("div", "datapath-frame", this.#box));
    onResize(this.#box, () => {
      this.#size = undefined;
      if (this.#shown) this.show(...this.#shown);
    });
  }

  /**
   * Beside the other panels the picture is scaled to their height; below them it sets its own.
   * @type {(machine: Machine, trace: Trace) => {scale: number, width: number}}
   */
  #measure(machine, trace) {
    const { clientWidth, clientHeight } = this.#box;
    const least = 2 * MARGIN + 104 + LEAST_CELL * machine.length;
    const usual = Math.max(NARROW, least);
    const fills = getComputedStyle(this.#box).position === "absolute";
    const fitting = Math.min(clientHeight / draw(machine, trace, 0, usual).y, clientWidth / usual);
    const scale = fills ? clamp(fitting, 0.85, 1.7) : 1;
    // Rounded up, so that a picture which is scaled to its usual width is not drawn as narrow.
    return { scale, width: Math.max(least, Math.ceil(clientWidth / scale - 0.01)) };
  }

  /**
   * @param {Machine} machine
   * @param {Trace} trace
   * @param {number} time
   * @param {number} seconds that the movements may take; none unless the clock before was shown
   */
  show(machine, trace, time, seconds = 0) {
    if (!this.#size || machine !== this.#shown?.[0]) this.#size = this.#measure(machine, trace);
    this.#shown = [machine, trace, time];
    const { scale, width } = this.#size;
    const drawing = draw(machine, trace, time, width);

    const wires = drawing.ports.flatMap((port) => {
      const { reads, writes } = transfers(trace, time, port.unit);
      const reading = !["rom", "mode"].includes(port.unit) || reads.length > 0;
      return [
        ...(reading ? drawing.wire(port, false, reads.length > 0) : []),
        ...(["sequencer", "mode"].includes(port.unit)
          ? []
          : drawing.wire(port, true, writes.length > 0)),
      ];
    });
    const lit = wires.filter((wire) => wire.classList.contains("lit"));
    const height = drawing.y - GAP + 1;
    const busy = Object.keys(trace.work).filter((unit) => during(trace.work[unit], time));
    const picture = this.#picture;
    picture.setAttribute("viewBox", `0 0 ${drawing.width} ${height}`);
    picture.setAttribute("aria-label", `At work in clock ${time}: ${busy.join(", ") || "no unit"}`);
    picture.setAttribute(
      "style",
      `width: ${Math.floor((width - 1) * scale)}px; --seconds: ${seconds}s`,
    );
    picture.classList.toggle("moves", seconds > 0);
    const paths = svg("g", {}, ...wires.filter((wire) => !lit.includes(wire)), ...lit);
    // A unit at work is drawn anew even if it looks the same, so that its movements start again.
    update(picture, [paths, ...drawing.boxes], (made) => made === paths || made.matches(".busy"));
  }
}
