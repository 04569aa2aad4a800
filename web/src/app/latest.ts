// Requests of which only the newest matters, and what is shown when one fails.

import type { Requests } from "../protocol.js";
import { Refused, Stopped } from "../runtime/client.js";
import type { App } from "./app.js";
import { button, element } from "./dom.js";

/** One kind of request. An older one is not sent if it still waits, and its answer is dropped if it was. */
export class Latest<Kind extends keyof Requests> {
  private serial = 0;
  private running: Promise<void> = Promise.resolve();

  constructor(
    private readonly app: App,
    private readonly kind: Kind,
  ) {}

  ask(
    request: Requests[Kind][0],
    show: (answer: Requests[Kind][1]) => void,
    fail: (error: unknown) => void,
  ): void {
    const serial = ++this.serial;
    const stops = this.app.stops;
    const run = async () => {
      if (serial !== this.serial) return;
      try {
        if (stops !== this.app.stops) throw new Stopped();
        const answer = await this.app.machine.ask(this.kind, request);
        if (serial === this.serial) show(answer);
      } catch (error) {
        if (serial === this.serial) fail(error);
      }
    };
    this.running = this.running.then(run);
  }

  cancel(): void {
    this.serial++;
  }
}

export function reason(error: unknown): string {
  if (error instanceof Stopped) return "Stopped. Your work is as it was.";
  if (error instanceof Refused) return error.refusal.message;
  return error instanceof Error ? error.message : String(error);
}

/** Why a request has no answer, with a way to the line at fault. */
export function failure(app: App, error: unknown): HTMLElement {
  const shown = element(
    "div",
    error instanceof Stopped ? "failure stopped" : "failure",
    element("p", "", reason(error)),
  );
  const first = error instanceof Refused ? error.refusal.diagnostics[0] : undefined;
  if (first && app.source(first.file) !== undefined) {
    shown.append(
      button(`Go to ${first.file}:${first.line}`, "", () => app.showSource(first.file, first.line)),
    );
  }
  return shown;
}
