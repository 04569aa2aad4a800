// The registers, the store, the state, the counters and the bits, before one clock.

import { latest } from "./data.js";
import { element, update } from "./dom.js";

/** @import { Machine, NumberChange, NumberSignal, Trace } from "./data.js" */

export const LONG_REGISTER = 22; // tetrads; a longer one leaves no room for its value

/** @type {(now: unknown, before: unknown) => string} */
const marked = (now, before) => (now === before ? "" : "changed");

/** @type {(change: NumberChange) => [sign: string, digits: string, exponent: string]} */
function fields([, spelled]) {
  const [mantissa, exponent] = spelled.replaceAll("-", "−").split(" ");
  return [mantissa[0], mantissa.slice(1).replace(".", ""), exponent];
}

/** @type {(machine: Machine, name: string, now: NumberChange, before: NumberChange) => HTMLElement} */
function numberRow(machine, name, now, before) {
  const [[sign, digits, exponent], old] = [fields(now), fields(before)];
  const cells = [...digits].map((digit, place) => {
    const kind = place === 0 ? "carry" : place > machine.digits ? "guard" : "";
    const bits = Number(digit).toString(2).padStart(4, "0");
    const classes = `tetrad ${kind} ${marked(digit, old[1][place])}`;
    return element("span", { class: classes, "data-bits": bits }, digit);
  });
  return element(
    "tr",
    { class: now[2] === "0" ? "zero" : "", title: `${name} = ${now[2]}` },
    element("th", { scope: "row" }, name),
    element("td", marked(sign, old[0]), sign),
    element("td", "mantissa", element("div", "cells", cells[0], ".", ...cells.slice(1))),
    element("td", "exponent", element("span", marked(exponent, old[2]), exponent)),
    element("td", "value", now[2]),
  );
}

export class RegisterPanel {
  /** @type {WeakMap<NumberSignal, [NumberChange, NumberChange, HTMLElement]>} */
  #rows = new WeakMap();
  #registers = element("tbody", "registers");
  #state = element("tbody", "state");
  #store = element("tbody", "store");
  #table = element("table", "numbers", this.#registers, this.#state, this.#store);
  #small = element("div", "small");
  #bits = element("input", { type: "checkbox" });

  /** @param {HTMLElement} root */
  constructor(root) {
    const scrolls = { class: "scrolls", tabindex: 0, role: "group", "aria-label": "Registers" };
    root.append(
      element("h2", "", "Registers", element("label", "", this.#bits, " 8421 bits")),
      element("div", scrolls, this.#small, this.#table),
    );
    this.#bits.onchange = () => this.#table.classList.toggle("binary", this.#bits.checked);
  }

  toggleBits() {
    this.#bits.click();
  }

  /** @type {(machine: Machine, trace: Trace, time: number) => void} */
  show(machine, trace, time) {
    /** @param {NumberSignal} signal */
    const row = (signal) => {
      const [now, before] = [latest(signal[1], time), latest(signal[1], time - 1)];
      const shown = this.#rows.get(signal);
      if (shown?.[0] === now && shown[1] === before) return shown[2];
      const made = numberRow(machine, signal[0], now, before);
      this.#rows.set(signal, [now, before, made]);
      return made;
    };
    /** @param {string} title */
    const heading = (title) =>
      element("tr", "", element("th", { colspan: 5, scope: "rowgroup" }, title));
    const store = heading(trace.store.length ? "Store" : "Store: zero throughout");
    this.#table.style.setProperty("--tetrads", String(machine.length));
    this.#table.classList.toggle("long", machine.length > LONG_REGISTER);
    update(this.#registers, trace.registers.map(row));
    update(this.#state, machine.stateWords ? [heading("State"), ...trace.state.map(row)] : []);
    update(this.#store, machine.storeWords ? [store, ...trace.store.map(row)] : []);

    // After a subtraction, the bit `carry` means a borrow.
    const lastSum = trace.sums.findLast((sum) => sum[1] <= time);
    update(this.#small, [
      ...[...trace.modes, ...trace.counters].map(([name, changes]) => {
        /** @type {[number, string | number][]} */
        const values = changes;
        const now = latest(values, time)[1];
        return element("span", marked(now, latest(values, time - 1)[1]), `${name} ${now}`);
      }),
      ...trace.bits.map(([name, changes]) => {
        const on = latest(changes, time)[1];
        const shown = name === "carry" && lastSum?.[8] ? "borrow" : name;
        const bit = element("span", on ? "bit on" : "bit off", `${shown} ${Number(on)}`);
        if (name === "carry") bit.style.minWidth = "calc(8ch + 14px)";
        return bit;
      }),
    ]);
  }
}
