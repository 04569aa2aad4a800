// The Watch view: plays a recorded call, and stops at the breakpoints that the app keeps.

import type { TraceData } from "../../player/data.js";
import { element } from "../../player/dom.js";
import { Player } from "../../player/player.js";
import "./watch.css";

export interface Breakpoints {
  has(file: string, line: number): boolean;
  toggle(file: string, line: number): void;
}

export class Watch {
  readonly #message = element("p", { class: "watch-message", role: "status" });
  readonly #stage = element("div", { class: "watch-stage", hidden: "" });
  readonly #player: Player;

  constructor(root: HTMLElement, options: { breakpoints: Breakpoints }) {
    root.append(this.#message, this.#stage);
    this.#player = new Player(this.#stage, { ...options, allRows: innerHeight >= 900 });
  }

  show(data: TraceData): void {
    this.#message.textContent = "";
    this.#stage.hidden = false;
    this.#player.show(data);
  }

  /** Show a message in place of the call. */
  clear(message: string): void {
    this.pause();
    this.#stage.hidden = true;
    this.#message.textContent = message;
  }

  pause(): void {
    this.#player.pause();
  }
}
