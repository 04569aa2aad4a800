// What the views share: the machine, the open workspace, and the ways to move between views.

import { Store } from "../keep/store.js";
import { isTestFile, type Workspace } from "../keep/workspace.js";
import type { Assembled, Catalogue, Files, SessionToken, Tested } from "../protocol.js";
import type { Machine } from "../runtime/client.js";

export const VIEWS = { calculate: "Calculate", write: "Write", watch: "Watch", check: "Check" };
export type ViewName = keyof typeof VIEWS;
export const isView = (name: string): name is ViewName => Object.hasOwn(VIEWS, name);

export interface View {
  /** Bring the view up to date. It is called when the view is shown, and at each change while it is. */
  update(): void;
  hide?(): void;
}

/** An answer, with the `App.key` of what it was asked of. */
export interface Keyed<Answer> {
  key: string;
  answer: Answer;
}

export class App {
  readonly store: Store;
  assembled?: Keyed<Assembled>;
  /** The last run of tests, with the workspace and the files that it had. Its key is a `testKey`. */
  tested?: Keyed<Tested> & { id: string; files: Files };
  /** The last call of Calculate with the session that it found, so that Watch can repeat it. */
  lastCall?: { key: string; line: string; session: SessionToken | undefined };
  /** A place that Write is to show next. */
  place?: { file: string; line: number };
  /** How often Stop was pressed. A request that waits in the page is dropped if this changes. */
  stops = 0;
  private readonly listeners: (() => void)[] = [];

  constructor(
    readonly machine: Machine,
    readonly catalogue: Catalogue,
  ) {
    this.store = new Store(catalogue, () => this.changed());
  }

  get workspace(): Workspace {
    return this.store.current;
  }

  /** The part of a request that names the computer. */
  get on() {
    return { computer: this.workspace.computer, files: this.workspace.files };
  }

  /** Text that changes whenever the result of a call may. */
  get key(): string {
    const { computer, files } = this.workspace;
    return JSON.stringify([computer, Object.entries(files).filter(([name]) => !isTestFile(name))]);
  }

  /** The same, for the chosen test file. */
  get testKey(): string {
    const { tests, files } = this.workspace;
    return JSON.stringify([tests, tests && files[tests]]) + this.key;
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  changed(): void {
    for (const listener of this.listeners) listener();
  }

  stop(): void {
    this.stops++;
    this.machine.stop();
  }

  go(view: ViewName): void {
    if (location.hash !== `#${view}`) history.pushState(null, "", `#${view}`);
    this.changed();
  }

  /** The visitor's file of that name, or else the shipped one. */
  source(file: string): string | undefined {
    return [this.workspace.files, this.catalogue.shipped].find((files) =>
      Object.hasOwn(files, file),
    )?.[file];
  }

  showSource(file: string, line: number): void {
    this.place = { file, line };
    this.go("write");
  }

  watch(call: string): void {
    this.store.edit({ call });
    this.go("watch");
  }

  setBreakpoints(file: string, lines: number[]): void {
    this.store.edit({ breakpoints: { ...this.workspace.breakpoints, [file]: lines } });
  }
}
