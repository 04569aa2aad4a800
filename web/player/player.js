// Plays a recorded call: the controls, and the panels that show the chosen scheme at one time.

import { clamp, counted, during, latest, wordAt } from "./data.js";
import { Datapath } from "./datapath.js";
import { element } from "./dom.js";
import { LONG_REGISTER, RegisterPanel } from "./registers.js";
import { SourcePanel } from "./source.js";
import { lineStarts, nextBreakpoint } from "./stops.js";
import { Timeline } from "./timeline.js";

/** @import { Place, Trace, TraceData } from "./data.js" */
/** @import { Breakpoints } from "./source.js" */

/**
 * @typedef {object} PlayerOptions
 * @property {boolean} allRows whether the timeline starts with its routines and one-clock units
 * @property {Breakpoints} [breakpoints]
 * @property {(trace: Trace) => void} [onChoose] called when the visitor chooses another scheme
 */

const SPEEDS = [0.25, 0.5, 1, 2, 5, 15, 60, 300, 3000]; // clocks a second
const FIRST_SPEED = 5;
const STEP_SECONDS = 0.35; // of the movements in the datapath, after a step by hand

/** @type {(text: string, name: string, key: string, onclick: () => void) => HTMLElement} */
function button(text, name, key, onclick) {
  const attributes = { type: "button", "aria-label": name, title: `${name} (${key})` };
  return Object.assign(element("button", attributes, text), { onclick });
}

/**
 * Whether the focused control has a use of its own for a key.
 * @param {KeyboardEvent} event
 */
function belongsToControl({ target, key }) {
  if (!(target instanceof Element)) return false;
  if (target.matches("select")) return true;
  if (key === " ") return target.matches("button, summary, [type=checkbox]");
  const scrolls = target.matches("[role=group]") && target.scrollWidth > target.clientWidth;
  return /^(Arrow|Home|End)/.test(key) && (scrolls || target.matches("[type=range]"));
}

/** @type {(trace: Trace, time: number) => string} */
function status(trace, time) {
  if (time === trace.cycles) return trace.fault ? "stopped by a fault" : `halted: ${trace.answer}`;
  const stall = during(trace.stalls, time);
  if (!stall) {
    const divides = during(trace.divisions, time);
    return divides ? "a step of a division by microcode" : "the word retires in this clock";
  }
  return `stalled: waits for the ${stall[3]}, ${counted(stall[1] - time, "clock")} more`;
}

export class Player {
  /** @type {TraceData | undefined} */ #data;
  /** @type {Trace | undefined} */ #trace;
  /** @type {number | undefined} */ #frame;
  /** @type {Place | undefined} */ #breakpoint; // at which it has stopped
  #time = 0;
  #options;
  #timeline;
  #datapath;
  #source;
  #registers;
  #play = element(
    "button",
    { type: "button", class: "play", title: "Play or pause (Space)" },
    "Play",
  );
  #speed = element("select", { class: "speed", "aria-label": "Speed" });
  #scrubber = element("input", { class: "scrubber", type: "range", min: 0, "aria-label": "Clock" });
  #allRows = element("input", { type: "checkbox" });
  #clock = element("b", "time");
  #cycles = element("span", "cycles");
  #fault = element("p", { class: "fault", role: "alert" });
  #panels = element("div", "player-panels");
  #step = element("div", "step");
  #word = element("div", "word");
  #status = element("div", { class: "status", role: "status" });

  /** @param {HTMLElement} root @param {PlayerOptions} options */
  constructor(root, options) {
    this.#options = options;
    const [lanes, picture, code, state] = ["lanes", "picture", "code", "state"].map((name) =>
      element("div", `player-panel player-${name}`),
    );
    this.#timeline = new Timeline(lanes, {
      onSeek: (time) => this.#jump(time),
      onChoose: (index) => this.#visitorChooses(index),
    });
    this.#datapath = new Datapath(picture);
    this.#source = new SourcePanel(code, options.breakpoints);
    this.#registers = new RegisterPanel(state);
    const zoom = element(
      "div",
      "zoom",
      element("label", "", this.#allRows, " All rows"),
      button("−", "Zoom out", "−", () => this.#timeline.zoom(2)),
      button("+", "Zoom in", "+", () => this.#timeline.zoom(0.5)),
    );
    lanes.append(zoom);
    picture.prepend(element("div", "now", this.#step, this.#status, this.#word));
    this.#panels.append(lanes, picture, code, state);
    const box = element(
      "div",
      { class: "player", tabindex: -1 },
      this.#controls(),
      this.#fault,
      this.#panels,
    );
    box.onkeydown = (event) => this.press(event);
    root.append(box);

    this.#allRows.checked = options.allRows;
    this.#allRows.onchange = () => this.#trace && this.choose(this.#trace.scheme);
  }

  /** @param {TraceData} data */
  show(data) {
    this.pause();
    [this.#data, this.#time, this.#breakpoint] = [data, 0, undefined];
    this.#panels.classList.toggle("wide", data.machine.length > LONG_REGISTER);
    this.#source.load(data.sources);
    this.#timeline.show(data);
    this.choose("");
  }

  /**
   * Show the scheme of this name, or else the first.
   * @param {string} scheme
   */
  choose(scheme) {
    if (!this.#data) return undefined;
    const index = Math.max(
      0,
      this.#data.traces.findIndex((trace) => trace.scheme === scheme),
    );
    const trace = this.#data.traces[index];
    this.#trace = trace;
    this.#timeline.choose(index, this.#allRows.checked);
    this.#scrubber.max = this.#cycles.textContent = String(trace.cycles);
    this.#fault.textContent = trace.fault;
    this.#seek(this.#time);
    return trace;
  }

  pause() {
    if (this.#frame !== undefined) cancelAnimationFrame(this.#frame);
    this.#frame = undefined;
    this.#play.textContent = "Play";
    this.#status.setAttribute("aria-live", "polite");
  }

  /**
   * Obey a key, unless the focused control needs it.
   * @param {KeyboardEvent} event
   */
  press(event) {
    const { ctrlKey, metaKey, altKey, shiftKey, defaultPrevented } = event;
    const [data, trace] = [this.#data, this.#trace];
    if (!data || !trace || ctrlKey || metaKey || altKey || defaultPrevented) return;
    const steps = trace.steps.map(([start]) => start);
    /** @type {Record<string, (() => void) | undefined>} */
    const keys = {
      " ": () => this.#playOrPause(),
      arrowleft: () => this.#move(shiftKey ? "word" : "clock", -1),
      arrowright: () => this.#move(shiftKey ? "word" : "clock", 1),
      ",": () => this.#move("line", -1),
      ".": () => this.#move("line", 1),
      p: () => this.#hop(steps, -1),
      n: () => this.#hop(steps, 1),
      home: () => this.#jump(0),
      end: () => this.#jump(trace.cycles),
      c: () => this.#continue(),
      f9: () => this.#source.toggleCurrent(),
      "[": () => this.#changeSpeed(-1),
      "]": () => this.#changeSpeed(1),
      "+": () => this.#timeline.zoom(0.5),
      "=": () => this.#timeline.zoom(0.5),
      "-": () => this.#timeline.zoom(2),
      s: () => this.#visitorChooses((data.traces.indexOf(trace) + 1) % data.traces.length),
      b: () => this.#registers.toggleBits(),
    };
    const action = keys[event.key.toLowerCase()];
    if (!action || belongsToControl(event)) return;
    event.preventDefault();
    action();
  }

  #controls() {
    for (const value of SPEEDS) {
      const text = value < 1 ? `${1 / value} s a clock` : `${counted(value, "clock")}/s`;
      this.#speed.append(element("option", { value }, text));
    }
    this.#speed.value = String(FIRST_SPEED);
    this.#play.onclick = () => this.#playOrPause();
    this.#scrubber.oninput = () => this.#jump(this.#scrubber.valueAsNumber);
    /** @type {(by: "clock" | "word" | "line", back: string, on: string) => HTMLElement} */
    const stepper = (by, back, on) =>
      element(
        "span",
        "stepper",
        button("‹", `A ${by} back`, back, () => this.#move(by, -1)),
        button(`${by} ›`, `A ${by} on`, on, () => this.#move(by, 1)),
      );
    const toBreakpoint = button("To breakpoint", "To breakpoint", "C", () => this.#continue());
    return element(
      "div",
      "player-panel player-controls",
      this.#play,
      this.#speed,
      this.#options.breakpoints ? toBreakpoint : "",
      element(
        "span",
        "steppers",
        stepper("clock", "←", "→"),
        stepper("word", "Shift ←", "Shift →"),
        stepper("line", ",", "."),
      ),
      element(
        "span",
        "position",
        this.#scrubber,
        element("span", "", this.#clock, " / ", this.#cycles),
      ),
    );
  }

  /** @param {number} index */
  #visitorChooses(index) {
    const trace = this.#data?.traces[index];
    if (!trace || trace === this.#trace) return;
    this.choose(trace.scheme);
    this.#options.onChoose?.(trace);
  }

  /** @type {(wanted: number, breakpoint?: Place) => void} */
  #seek(wanted, breakpoint) {
    const trace = this.#trace;
    if (!this.#data || !trace) return;
    const time = clamp(wanted, 0, trace.cycles);
    const played = Math.min(0.8 / Number(this.#speed.value), 1.2);
    const seconds = this.#frame === undefined ? STEP_SECONDS : played;
    const moves = time === this.#time + 1 && seconds > 0.1;
    [this.#time, this.#breakpoint] = [time, breakpoint];

    const word = wordAt(trace, time);
    const step = trace.steps.length ? latest(trace.steps, time) : undefined;
    const stack = trace.routines.map((runs) => during(runs, Math.min(time, trace.cycles - 1))?.[3]);
    this.#scrubber.value = this.#clock.textContent = String(time);
    this.#step.textContent = step ? `step ${step[3]} › ${step[4]}` : "";
    this.#word.textContent = Object.values(word.operations)
      .map(({ text }) => text)
      .join(" | ");
    this.#word.title = this.#word.textContent;
    this.#status.textContent = breakpoint
      ? `breakpoint at ${breakpoint.join(":")}`
      : status(trace, time);
    this.#status.classList.toggle("stalled", Boolean(breakpoint ?? during(trace.stalls, time)));
    this.#timeline.setTime(time);
    this.#datapath.show(this.#data.machine, trace, time, moves ? seconds : 0);
    this.#registers.show(this.#data.machine, trace, time);
    // Last, since it measures, and so has the browser lay out all that has changed.
    this.#source.show(word.places, stack.filter(Boolean).join(" › "), breakpoint);
  }

  /** @param {number} time */
  #jump(time) {
    this.pause();
    this.#seek(time);
  }

  /**
   * Go to the nearest of `times` in a direction.
   * @type {(times: number[], direction: number) => void}
   */
  #hop(times, direction) {
    if (direction > 0) this.#jump(times.find((time) => time > this.#time) ?? Infinity);
    else this.#jump(times.findLast((time) => time < this.#time) ?? 0);
  }

  /** @type {(by: "clock" | "word" | "line", direction: number) => void} */
  #move(by, direction) {
    if (by === "clock" || !this.#trace) this.#jump(this.#time + direction);
    else this.#hop(by === "word" ? this.#trace.retired : lineStarts(this.#trace), direction);
  }

  /**
   * Run on to a time, or to a breakpoint before it. Returns whether it can run further.
   * @param {number} time
   */
  #runTo(time) {
    const [trace, { breakpoints }] = [this.#trace, this.#options];
    if (!trace) return false;
    const after = this.#time === 0 && !this.#breakpoint ? -1 : this.#time;
    const stop = breakpoints && nextBreakpoint(trace, breakpoints, after, time);
    this.#seek(stop?.time ?? time, stop?.place);
    return !stop && this.#time < trace.cycles;
  }

  #continue() {
    this.pause();
    if (this.#time === this.#trace?.cycles) this.#seek(0);
    this.#runTo(Infinity);
  }

  #playOrPause() {
    if (this.#frame !== undefined) return this.pause();
    if (this.#time === this.#trace?.cycles) this.#seek(0);
    let [owed, before] = [1, performance.now()]; // the first clock is not waited for
    const advance = () => {
      // A hidden tab gets no frames, and should not leap ahead when it comes back.
      const now = performance.now();
      owed += (Math.min(now - before, 250) / 1000) * Number(this.#speed.value);
      const clocks = Math.floor(owed);
      [owed, before] = [owed - clocks, now];
      if (clocks && !this.#runTo(this.#time + clocks)) this.pause();
      else this.#frame = requestAnimationFrame(advance);
    };
    this.#frame = requestAnimationFrame(advance);
    this.#play.textContent = "Pause";
    this.#status.setAttribute("aria-live", "off");
  }

  /** @param {number} by */
  #changeSpeed(by) {
    this.#speed.selectedIndex = clamp(this.#speed.selectedIndex + by, 0, SPEEDS.length - 1);
  }
}
