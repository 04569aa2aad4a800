// The lines of Calculate. They run in order, each with the state that the last one left.

import type { App } from "../app/app.js";
import type { Calculated, SessionToken } from "../protocol.js";
import { Stopped } from "../runtime/client.js";

export interface Answered {
  line: string;
  /** The `App.key` of the computer that ran it, and the session that it found. */
  key: string;
  found: SessionToken | undefined;
  answer: Calculated;
}

const HISTORY_LINES = 100;

export class Session {
  /** The newest first. */
  history: Answered[] = [];
  /** The last answer of this session. A changed computer starts a new one. */
  last: Answered | undefined;
  private running: Promise<unknown> = Promise.resolve();
  private resets = 0;
  private serial = 0;

  constructor(private readonly app: App) {}

  get current(): Calculated | undefined {
    return this.last?.key === this.app.key ? this.last.answer : undefined;
  }

  /**
   * A line that is `kept` goes into the history and leaves its state to the next. Any other is
   * dropped if a newer one comes before its turn.
   */
  run(line: string, { judge, kept }: { judge: boolean; kept: boolean }): Promise<Answered> {
    const { on, key, stops } = this.app;
    const { resets } = this;
    const serial = ++this.serial;
    const answered = this.running.then(async () => {
      if (stops !== this.app.stops || (!kept && serial !== this.serial)) throw new Stopped();
      const found = this.last?.key === key ? this.last.answer.session : undefined;
      const answer = await this.app.machine.ask("calculate", {
        ...on,
        line,
        judge,
        session: found,
      });
      const made = { line, key, found, answer };
      if (kept && resets === this.resets) {
        this.last = made;
        this.history = [made, ...this.history].slice(0, HISTORY_LINES);
      }
      return made;
    });
    this.running = answered.catch(() => {});
    return answered;
  }

  reset(): void {
    this.resets++;
    this.history = [];
    this.last = undefined;
  }
}
