// The example calculator's keys. Each calls an entry of its microcode. The page only collects the
// characters of a number, and shows the stack that the machine keeps.

import { button, byId, counted, element } from "../app/dom.js";
import { reason } from "../app/latest.js";
import type { Session } from "./session.js";

/** `legend:entry`, row by row. A key with no entry types its legend. */
const FUNCTIONS = `
  √x:root x²:square 1/x:inverse yˣ:power ln:log_e eˣ:e_to_x log:log_ten 10ˣ:ten_to_x
  sin:sine cos:cosine tan:tangent sin⁻¹:arcsine cos⁻¹:arccosine tan⁻¹:arctangent →P:polar →R:rect
  DEG:deg RAD:rad GRAD:grad Σ+:sample mean:mean s:deviation CLΣ:clear_samples LASTx:lastx
  n:set_n i:set_i PV:set_pv PMT:set_pmt FV:set_fv STO:sto STO+:sto_plus RCL:rcl
  n?:solve_n i?:solve_i PV?:solve_pv PMT?:solve_pmt FV?:solve_fv x⇄y:swap R↓:roll CLx:clx`;
const NUMBERS = `
  7 8 9 ÷:over ⌫
  4 5 6 ×:times EEX
  1 2 3 −:minus ENTER:enter
  0 . ±:chs +:plus`;
const MEMORY_KEYS = ["sto", "sto_plus", "rcl"];
const KEYBOARD: Record<string, string> = {
  "+": "plus",
  "-": "minus",
  "*": "times",
  "/": "over",
  Enter: "enter",
  e: "EEX",
  Backspace: "⌫",
};
const LEVELS = ["x", "y", "z", "t"];

export class Keypad {
  /** The number that is being keyed in. */
  private typed = "";
  /** A key that waits for the number of a memory. */
  private prefix = "";

  /** `run` calls the machine, and gives its answer. */
  constructor(
    private readonly session: Session,
    private readonly run: (line: string) => ReturnType<Session["run"]>,
  ) {
    const grid = (className: string, keys: string) =>
      element(
        "div",
        className,
        ...keys
          .trim()
          .split(/\s+/)
          .map((key) => this.key(key)),
      );
    byId("keys").append(grid("function-keys", FUNCTIONS), grid("number-keys", NUMBERS));
    byId("keypad").onkeydown = (event) => {
      // On a focused key, Enter presses that key.
      if (event.key === "Enter" && event.target !== byId("display")) return;
      const key = /^[\d.]$/.test(event.key) ? event.key : KEYBOARD[event.key];
      if (!key || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.press(key);
    };
  }

  private key(spelled: string): HTMLElement {
    const [legend = "", entry = legend] = spelled.split(":");
    const made = button(legend, "", () => this.press(entry));
    made.dataset.key = entry;
    made.onpointerup = () => byId("display").focus({ preventScroll: true });
    if (entry !== legend) made.title = entry;
    if (legend === "⌫") made.ariaLabel = "Backspace";
    return made;
  }

  private press(key: string): void {
    const { prefix, typed } = this;
    this.prefix = "";
    if (prefix && /^\d$/.test(key)) this.call(`${prefix} ${key}`);
    else if (/^\d$/.test(key)) this.typed = (typed + key).slice(0, 48);
    else if (key === ".") this.typed += /[.e]/.test(typed) ? "" : typed ? "." : "0.";
    else if (key === "EEX") this.typed += typed.includes("e") ? "" : typed ? "e" : "1e";
    else if (key === "⌫") this.typed = typed.slice(0, -1).replace(/^-$/, "");
    else if (key === "chs" && typed) {
      this.typed = typed.replace(
        /^(.*e)?(-?)/,
        (_, mantissa = "", sign) => mantissa + (sign ? "" : "-"),
      );
    } else {
      this.typed = "";
      if (typed) this.call(`key ${typed.replace(/e-?$/, "")}`);
      if (MEMORY_KEYS.includes(key)) this.prefix = key;
      else this.call(key);
    }
    this.draw();
  }

  private call(line: string): void {
    const note = (text: string, bad: boolean) => {
      byId("keypad-note").textContent = text;
      byId("keypad-note").className = bad ? "bad" : "";
    };
    this.run(line).then(
      ({ answer: { cycles, flags, values } }) =>
        note(
          [`${line}: ${counted(cycles, "clock")}`, ...flags].join(", "),
          values[0]?.value === "none",
        ),
      (error) => note(reason(error), true),
    );
  }

  draw(): void {
    const answer = this.session.current;
    const stack = LEVELS.map((_, level) => answer?.state[`stack[${level}]`] ?? "0");
    // While a number is keyed in, the stack is shown as `key` will leave it.
    if (this.typed) stack.splice(0, Number(answer?.state.no_lift ?? 0) ? 1 : 0, `${this.typed}_`);
    const rows = LEVELS.map((name, level) => [
      element("dt", "", name),
      element("dd", "", stack[level] ?? ""),
    ]);
    byId("stack").replaceChildren(...rows.reverse().flat());
    byId("keypad-mode").textContent = this.prefix
      ? `${this.prefix}: which memory, 0 to 9?`
      : (answer?.mode.angle ?? "").toUpperCase();
  }
}
