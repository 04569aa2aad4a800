// The timelines: a canvas for each scheme, over one axis of clocks.

import { clamp, counted, during } from "./data.js";
import { element, onResize } from "./dom.js";
import { ARITHMETIC, actionColour, describeBar, rowsOf } from "./lanes.js";

/** @import { Trace, TraceData } from "./data.js" */
/** @import { Row } from "./lanes.js" */

/**
 * @typedef {object} Lane
 * @property {Trace} trace
 * @property {HTMLElement} box
 * @property {HTMLElement} title
 * @property {HTMLCanvasElement} canvas
 * @property {Row[]} rows
 */

const TOTAL_WIDTH = 52; // pixels after the longest lane, for its total
const LEAST_SPAN = 16; // clocks across the screen, at the closest zoom

export class Timeline {
  /** @type {TraceData | undefined} */ #data;
  /** @type {Lane[]} */ #lanes = [];
  /** @type {number | undefined} */ #chosen;
  /** @type {number | undefined} */ #time;
  /** @type {Map<string, string>} */ #colours = new Map();
  #allRows = false;
  #longest = 1;
  #start = 0;
  #span = 1;
  #width = 0;
  #gutter = 0; // pixels for the names of the rows
  #options;
  #list = element("div", "lanes");
  #axis = element("canvas", { "aria-hidden": "true" });
  #legend = element("p", "legend");
  #cursor = element("div", { class: "cursor", hidden: "" });
  #box = element("div", "timeline", this.#list, this.#axis, this.#legend);

  /**
   * With `onChoose`, each scheme's name is a button.
   * @param {HTMLElement} root
   * @param {{onSeek?: (time: number) => void, onChoose?: (index: number) => void}} options
   */
  constructor(root, options = {}) {
    this.#options = options;
    this.#box.classList.toggle("seeks", Boolean(options.onSeek));
    root.append(this.#box);
    onResize(this.#box, () => this.#box.clientWidth === this.#width || this.#draw());
    const repaint = () => {
      this.#colours.clear();
      this.#draw();
    };
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaint);
    new MutationObserver(repaint).observe(document.documentElement, {
      attributeFilter: ["data-theme"],
    });
  }

  /** @param {TraceData} data */
  show(data) {
    this.#data = data;
    this.#longest = Math.max(1, ...data.traces.map((trace) => trace.cycles));
    [this.#start, this.#span] = [0, this.#longest];
    this.#chosen = this.#time = undefined;
    this.#lanes = data.traces.map((trace, index) => this.#lane(trace, index));
    this.#list.replaceChildren(...this.#lanes.map((lane) => lane.box), this.#cursor);
    this.#draw();
  }

  /** @param {number} time */
  setTime(time) {
    this.#time = time;
    const start = clamp(time - this.#span / 2, 0, this.#longest - this.#span);
    const hidden = time < this.#start || time + 1 > this.#start + this.#span;
    if (hidden && start !== this.#start) {
      this.#start = start;
      this.#draw();
    } else this.#placeCursor();
  }

  /**
   * Show one scheme in detail, and fold the others.
   * @param {number} index
   * @param {boolean} allRows
   */
  choose(index, allRows) {
    [this.#chosen, this.#allRows] = [index, allRows];
    this.#draw();
  }

  /**
   * Change the clocks across the screen, keeping `time` where it is.
   * @param {number} factor
   */
  zoom(factor, time = this.#time ?? 0) {
    const span = clamp(this.#span * factor, Math.min(LEAST_SPAN, this.#longest), this.#longest);
    const start = time - ((time - this.#start) * span) / this.#span;
    [this.#start, this.#span] = [clamp(start, 0, this.#longest - span), span];
    this.#draw();
  }

  /** @type {(trace: Trace, index: number) => Lane} */
  #lane(trace, index) {
    const { onSeek, onChoose } = this.#options;
    const title = element(onChoose ? "button" : "b", "name", trace.scheme);
    const clocks = counted(trace.cycles, "clock");
    const overlap = `${counted(trace.overlap, "clock")} of the summator under the multiplier`;
    const note = trace.overlap ? element("span", "swatch", overlap) : "";
    const caption = element("div", "caption", title, element("span", "clocks", clocks), note);
    const label = `${trace.scheme}: ${clocks}, with ${overlap}`;
    const canvas = element("canvas", { class: "lane", role: "img", "aria-label": label });
    /** @type {Lane} */
    const lane = { trace, title, canvas, rows: [], box: element("div", "scheme", caption, canvas) };
    /** @param {MouseEvent} event */
    const timeUnder = (event) => {
      const x = event.clientX - canvas.getBoundingClientRect().left - this.#gutter;
      return Math.floor(this.#start + Math.max(0, x) / this.#clockWidth);
    };
    title.onclick = () => onChoose?.(index);
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      if (index !== this.#chosen) onChoose?.(index);
      onSeek?.(timeUnder(event));
    };
    canvas.onpointermove = (event) => {
      if (canvas.hasPointerCapture(event.pointerId)) onSeek?.(timeUnder(event));
      else canvas.title = describeBar(trace, lane.rows, event.offsetY, timeUnder(event));
    };
    /** @param {WheelEvent} event */
    const wheel = (event) => {
      if (!event.ctrlKey || !onChoose) return;
      event.preventDefault();
      this.zoom(event.deltaY > 0 ? 1.2 : 1 / 1.2, timeUnder(event));
    };
    canvas.addEventListener("wheel", wheel, { passive: false });
    return lane;
  }

  get #clockWidth() {
    return Math.max(1, this.#width - this.#gutter - TOTAL_WIDTH) / this.#span;
  }

  /** @param {number} time */
  #x(time) {
    return this.#gutter + (time - this.#start) * this.#clockWidth;
  }

  /**
   * A canvas cannot resolve light-dark(), so an element does it.
   * @param {string} name
   */
  #colour(name) {
    if (!this.#colours.has(name)) {
      this.#axis.style.color = `var(--${name})`;
      this.#colours.set(name, getComputedStyle(this.#axis).color);
    }
    return this.#colours.get(name) ?? "";
  }

  #draw() {
    this.#width = this.#box.clientWidth;
    if (!this.#data || !this.#width) return;
    const folds = this.#chosen !== undefined && this.#lanes.length > 1;
    this.#gutter = folds ? 96 : 70;
    for (const [index, lane] of this.#lanes.entries()) {
      const chosen = index === this.#chosen;
      const detail = chosen ? (this.#allRows ? "full" : "brief") : folds ? "folded" : "overview";
      lane.rows = rowsOf(lane.trace, this.#data.units, detail);
      lane.box.className = `scheme ${detail}`;
      if (this.#options.onChoose) lane.title.setAttribute("aria-pressed", String(chosen));
      this.#drawLane(lane, detail === "folded");
    }
    this.#drawAxis();
    this.#showLegend();
    this.#placeCursor();
  }

  /** @type {(canvas: HTMLCanvasElement, height: number) => CanvasRenderingContext2D} */
  #cleared(canvas, height) {
    canvas.style.height = `${height}px`;
    [canvas.width, canvas.height] = [this.#width * devicePixelRatio, height * devicePixelRatio];
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.textBaseline = "middle";
    pen.font = `${this.#chosen === undefined ? 12 : 10}px ${getComputedStyle(canvas).fontFamily}`;
    return pen;
  }

  #ticks() {
    const least = Math.max(1, 56 / this.#clockWidth);
    const decade = 10 ** Math.floor(Math.log10(least));
    const step = decade * ([1, 2, 5].find((k) => k * decade >= least) ?? 10);
    const first = Math.ceil(this.#start / step);
    const length = Math.floor((this.#start + this.#span) / step) - first + 1;
    return Array.from({ length }, (_, k) => (first + k) * step);
  }

  #drawAxis() {
    const pen = this.#cleared(this.#axis, 20);
    pen.fillStyle = this.#colour("faint");
    pen.fillText("clock", 0, 13);
    pen.textAlign = "center";
    for (const time of this.#ticks()) {
      pen.fillRect(Math.round(this.#x(time)), 0, 1, 4);
      pen.fillText(String(time), this.#x(time), 13);
    }
  }

  /** @type {(lane: Lane, folded: boolean) => void} */
  #drawLane({ canvas, trace, rows }, folded) {
    const height = Math.max(22, Math.round(rows.reduce((sum, row) => sum + row.height, 0)));
    const pen = this.#cleared(canvas, height);
    const end = Math.min(this.#x(trace.cycles), this.#width - TOTAL_WIDTH);
    pen.fillStyle = this.#colour("well");
    pen.globalAlpha = 0.6;
    pen.fillRect(this.#gutter, 0, Math.max(0, end - this.#gutter), height);
    pen.globalAlpha = 1;
    let top = 0;
    for (const row of rows) {
      pen.fillStyle = this.#colour(ARITHMETIC.includes(row.name) ? row.name : "faint");
      if (!folded) pen.fillText(row.name, 0, top + row.height / 2);
      if (row.name === "summator") {
        // The multiplier's work shades the summator's row, where the overlap is to be seen.
        const runs = trace.work.multiplier ?? [];
        pen.globalAlpha = 0.16;
        this.#drawBars(pen, { ...row, runs, ink: "", colour: () => "multiplier" }, top);
        pen.globalAlpha = 1;
        const alone = row.runs.filter(
          ([start, end]) => (during(trace.overlaps, start)?.[1] ?? 0) < end,
        );
        this.#drawBars(pen, { ...row, runs: alone }, top);
        this.#drawBars(
          pen,
          { ...row, runs: trace.overlaps, ink: "", colour: () => "overlap" },
          top,
        );
      } else this.#drawBars(pen, row, top);
      top += row.height;
    }
    if (this.#start < trace.cycles && trace.cycles <= this.#start + this.#span) {
      pen.fillStyle = this.#colour("ink");
      pen.fillRect(end, 0, 2, height);
      const size = this.#chosen === undefined && trace.cycles < 1000 ? 22 : 14;
      pen.font = `700 ${size}px ${getComputedStyle(canvas).fontFamily}`;
      pen.fillText(String(trace.cycles), end + 7, height / 2 + 1);
    }
  }

  /** @type {(pen: CanvasRenderingContext2D, row: Row, top: number) => void} */
  #drawBars(pen, row, top) {
    let painted = -1;
    for (const run of row.runs) {
      const left = Math.max(this.#x(run[0]), this.#gutter);
      const right = Math.min(this.#x(run[1]), this.#width - TOTAL_WIDTH);
      if (right <= left || right < painted) continue;
      const wide = Math.max(right - left - (right - left > 3 ? 0.8 : 0), 1);
      painted = left + wide;
      pen.fillStyle = this.#colour(row.colour(run));
      pen.beginPath();
      pen.roundRect(left, top + 1, wide, row.height - 2, 2);
      pen.fill();
      if (row.ink && wide > 16 && pen.measureText(row.text(run)).width < wide - 6) {
        pen.fillStyle = this.#colour(row.ink);
        pen.fillText(row.text(run), left + 4, top + row.height / 2 + 0.5);
      }
    }
  }

  #showLegend() {
    const contents = this.#lanes[this.#chosen ?? -1]?.trace.contents ?? {};
    /** @type {Map<string, string>} */
    const colours = new Map();
    for (const [unit, { actions }] of Object.entries(contents)) {
      for (const run of actions) colours.set(`${unit} ${run[3]}`, actionColour(unit, run[3]));
    }
    const swatches = [...colours].sort().map(([text, colour]) => {
      const swatch = element("span", "swatch", text);
      swatch.style.setProperty("--swatch", `var(--${colour})`);
      return swatch;
    });
    this.#legend.replaceChildren(...swatches);
  }

  #placeCursor() {
    const time = this.#time ?? -1;
    this.#cursor.hidden = time < this.#start || time > this.#start + this.#span;
    this.#cursor.style.left = `${this.#x(time)}px`;
    this.#cursor.style.width = `${Math.min(this.#clockWidth, TOTAL_WIDTH)}px`;
  }
}
