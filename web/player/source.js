// The source of the current word, with breakpoints in its margin.

import { clamp } from "./data.js";
import { element, onResize } from "./dom.js";

/** @import { Place, TraceData } from "./data.js" */

/**
 * @typedef {object} Breakpoints
 * @property {(file: string, line: number) => boolean} has
 * @property {(file: string, line: number) => void} toggle
 */

export class SourcePanel {
  /** @type {TraceData["sources"]} */ #sources = {};
  /** @type {Map<string, HTMLElement[]>} */ #rows = new Map();
  /** @type {Place[]} */ #places = [];
  #file = "";
  #breakpoints;
  #stack = element("span", "stack");
  #files = element("select", { "aria-label": "Source file" });
  #lines = element("div", { class: "source", tabindex: 0, role: "group", "aria-label": "Source" });

  /** @param {HTMLElement} root @param {Breakpoints} [breakpoints] */
  constructor(root, breakpoints) {
    this.#breakpoints = breakpoints;
    root.append(element("h2", "", this.#stack, this.#files), this.#lines);
    this.#files.onchange = () => this.#open(this.#files.value);
    onResize(this.#lines, () => this.#file && this.#open(this.#file, true));
    if (breakpoints) this.#lines.addEventListener("keydown", (event) => this.#moveFocus(event));
  }

  /** @param {TraceData["sources"]} sources */
  load(sources) {
    [this.#sources, this.#file, this.#rows] = [sources, "", new Map()];
    const names = Object.keys(sources);
    this.#files.replaceChildren(...names.map((value) => element("option", { value }, value)));
  }

  /**
   * @param {[Place, ...Place[]]} places a word's line in a routine, then those of its macros
   * @param {string} stack
   * @param {Place} [stop] the breakpoint at which the player has stopped
   */
  show(places, stack, stop) {
    if (stack !== this.#stack.title) this.#stack.textContent = this.#stack.title = stack;
    if (places === this.#places && !stop && this.#file) return;
    this.#places = places;
    const [file, line] = stop ?? places[0];
    this.#open(file, false, line);
  }

  /** Set or clear a breakpoint on the current line. */
  toggleCurrent() {
    this.#lines.querySelector(".current button")?.dispatchEvent(new Event("click"));
  }

  /** @type {(file: string, refresh?: boolean, line?: number) => void} */
  #open(file, refresh = false, line = this.#places.find((place) => place[0] === file)?.[1]) {
    const rows = this.#rows.get(file) ?? this.#sources[file].map((_, k) => this.#row(file, k + 1));
    this.#rows.set(file, rows);
    const opened = file !== this.#file;
    if (opened) {
      const focused = this.#lines.contains(document.activeElement);
      this.#lines.replaceChildren(...rows);
      this.#files.value = this.#file = file;
      if (focused) this.#lines.focus({ preventScroll: true });
    }
    if (opened || refresh) {
      for (const [index, row] of rows.entries()) this.#showBreakpoint(row, index + 1);
    }
    for (const row of this.#lines.querySelectorAll(".current, .within")) row.className = "";
    for (const place of this.#places) {
      if (place[0] === file)
        rows[place[1] - 1].className = place[1] === line ? "current" : "within";
    }
    const row = rows[(line ?? 1) - 1];
    const { scrollTop, clientHeight } = this.#lines;
    const room = row.offsetTop - scrollTop;
    if (opened || room < row.offsetHeight || room > clientHeight - 2 * row.offsetHeight) {
      this.#lines.scrollTop = row.offsetTop - (clientHeight - row.offsetHeight) / 2;
    }
  }

  /** @type {(file: string, line: number) => HTMLElement} */
  #row(file, line) {
    const [code, comment = ""] = this.#sources[file][line - 1].split(/(;.*)/s);
    const button = { tabindex: -1, "aria-label": `Breakpoint on line ${line}` };
    const margin = this.#breakpoints ? element("button", button) : element("span");
    const row = element("div", "", margin, code, element("span", "comment", comment));
    margin.className = "margin";
    margin.dataset.line = String(line);
    margin.onclick = () => {
      this.#breakpoints?.toggle(file, line);
      this.#showBreakpoint(row, line);
    };
    return row;
  }

  /** @type {(row: HTMLElement, line: number) => void} */
  #showBreakpoint(row, line) {
    const set = this.#breakpoints?.has(this.#file, line);
    if (set !== undefined) row.firstElementChild?.setAttribute("aria-pressed", String(set));
  }

  /**
   * The source is one stop of Tab, and ↑ and ↓ go through its margin from the current line.
   * @param {KeyboardEvent} event
   */
  #moveFocus(event) {
    const by = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 }[event.key];
    if (!by) return;
    event.preventDefault();
    const margins = [...this.#lines.querySelectorAll("button")];
    const focused = margins.findIndex((margin) => margin.matches(":focus"));
    const current = margins.findIndex((margin) => margin.matches(".current *"));
    margins[clamp(focused < 0 ? current : focused + by, 0, margins.length - 1)].focus();
  }
}
