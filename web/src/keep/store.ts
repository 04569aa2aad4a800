// The visitor's workspaces, each written to storage at every change.
//
// Tabs that show one workspace follow each other's files. Storage has no lock, so a record counts the
// edits of each tab that went into it. A tab whose own edits are missing from the record, or that has
// edits which are not in it yet, goes on in a copy: both versions are kept.

import { notify } from "../app/notice.js";
import type { Catalogue } from "../protocol.js";
import { keys, read, type StorageFault, write } from "./storage.js";
import { type Contents, LIMITS, starter, type Workspace } from "./workspace.js";

interface Saved {
  workspace: Workspace;
  /** For each of the last tabs that changed the files, how often it did. */
  edits: Record<string, number>;
}

const PREFIX = "decsim.workspace.";
const TABS_REMEMBERED = 50;

const newId = () => `w${Date.now().toString(36)}${Math.random().toString(36).slice(2, 10)}`;
const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);
/** What tabs share. Each keeps its own machine, call and open file. */
const shared = ({ title, files, computer }: Contents) => [title, files, computer.load];

function checksum(text: string): number {
  let sum = 0;
  for (let k = 0; k < text.length; k++) sum = (Math.imul(sum, 31) + text.charCodeAt(k)) | 0;
  return sum;
}

/** A record that cannot be read is left where it is. */
function load(id: string): Saved | undefined {
  try {
    const saved: Saved = JSON.parse(read(PREFIX + id) ?? "");
    const { title, about, call, files, computer, breakpoints } = saved.workspace;
    const texts = [
      title,
      about,
      call,
      computer.firmware,
      ...computer.load,
      ...Object.values(files),
    ];
    const whole = saved.workspace.id === id && saved.edits && computer.settings && breakpoints;
    return whole && texts.every((text) => typeof text === "string") ? saved : undefined;
  } catch {
    return undefined;
  }
}

export class Store {
  current!: Workspace;
  /** Why some workspace is not saved. */
  fault: StorageFault | undefined;
  /** Whether the visitor has changed files that storage did not take. */
  atRisk = false;
  private readonly tab = newId();
  /** The record that `current` grew from. */
  private base!: Saved;
  /** Workspaces that storage did not take. They last as long as the tab. */
  private readonly unsaved = new Map<string, Saved & { base: Saved }>();
  /** Each page, with each set of teacher's files, remembers its own last workspace. */
  private readonly lastKey: string;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly changed: () => void,
  ) {
    this.lastKey = `decsim.last.${checksum(location.pathname + JSON.stringify(this.teacher?.files))}`;
    addEventListener("storage", (event) => {
      if (event.key === null || event.key === PREFIX + this.current.id) this.follow();
    });
    addEventListener("pageshow", (event) => event.persisted && this.follow());
  }

  get teacher(): Contents | undefined {
    return this.catalogue.examples.find(({ group }) => group === "teacher");
  }

  /** Open the workspace that this tab had, or that the browser last had. Says whether there was one. */
  resume(): boolean {
    const ids = [read(this.lastKey, "sessionStorage"), read(this.lastKey)];
    const last = ids.find((id) => id && load(id));
    if (last) this.open(last);
    else this.openCopy(this.teacher ?? starter(this.catalogue.first.line));
    return Boolean(last);
  }

  /** All workspaces, the oldest first. */
  list(): Workspace[] {
    const stored = keys().flatMap((key) =>
      key.startsWith(PREFIX) ? [key.slice(PREFIX.length)] : [],
    );
    const ids = [...new Set([...stored, ...this.unsaved.keys()])].sort();
    return ids.flatMap((id) => (this.unsaved.get(id) ?? load(id))?.workspace ?? []);
  }

  open(id: string): void {
    const unsaved = this.unsaved.get(id);
    const saved = unsaved ?? load(id);
    if (!saved) return;
    this.base = unsaved?.base ?? saved;
    this.current = saved.workspace;
    this.remember();
    this.changed();
  }

  /** Open an example. A copy that is still as it was given is used again. */
  openCopy(contents: Contents): void {
    const given = ({ about, files, computer }: Contents) => [about, files, computer];
    const copy = this.list().find((each) => same(given(each), given(contents)));
    if (copy) this.open(copy.id);
    else this.create(contents);
  }

  create({ title, about, files, computer, open, tests, call }: Contents, breakpoints = {}): void {
    this.current = {
      id: newId(),
      title: this.unusedTitle(title),
      about,
      files,
      computer,
      open,
      tests,
      call,
      breakpoints,
    };
    this.base = { workspace: this.current, edits: {} };
    this.save();
    this.remember();
    this.changed();
  }

  edit(changes: Partial<Workspace>): void {
    this.current = { ...this.current, ...changes };
    if (!this.merge()) this.save();
    if (this.fault && changes.files) this.atRisk = true;
    this.changed();
  }

  remove(id: string): void {
    this.unsaved.delete(id);
    write(PREFIX + id, null);
    if (id === this.current.id) {
      const other = this.list().at(-1);
      if (other) this.open(other.id);
      else this.create(starter(this.catalogue.first.line));
    }
    // There may be room now.
    this.edit({});
  }

  private unusedTitle(title: string): string {
    const taken = new Set(this.list().map((each) => each.title));
    const stem = title.slice(0, LIMITS.title - 8);
    let unused = stem;
    for (let k = 2; taken.has(unused); k++) unused = `${stem} (${k})`;
    return unused;
  }

  private remember(): void {
    write(this.lastKey, this.current.id);
    write(this.lastKey, this.current.id, "sessionStorage");
  }

  private save(): void {
    const { [this.tab]: count = 0, ...others } = this.base.edits;
    const edited = !same(shared(this.current), shared(this.base.workspace));
    const recent = Object.fromEntries(Object.entries(others).slice(-TABS_REMEMBERED));
    const saved = {
      workspace: this.current,
      edits: edited ? { ...recent, [this.tab]: count + 1 } : this.base.edits,
    };
    const fault = write(PREFIX + this.current.id, JSON.stringify(saved));
    if (fault) {
      this.unsaved.set(this.current.id, { ...saved, base: this.base });
    } else {
      this.unsaved.delete(this.current.id);
      this.base = saved;
    }
    this.fault = this.unsaved.size ? (fault ?? this.fault) : undefined;
    this.atRisk &&= Boolean(this.fault);
  }

  private follow(): void {
    if (!load(this.current.id) && !this.unsaved.has(this.current.id)) {
      notify(
        "This workspace was deleted in another tab. Your next change here will save it again.",
      );
    }
    this.merge();
    this.changed();
  }

  /** Take in what another tab has saved. Says whether that was a conflict, which made a copy. */
  private merge(): boolean {
    const { current, base } = this;
    const theirs = load(current.id);
    if (!theirs) return false;
    const [mine, old, stored] = [current, base.workspace, theirs.workspace].map(shared);
    if (same(stored, old) || same(stored, mine)) {
      this.base = theirs;
      return false;
    }
    const overwritten = (theirs.edits[this.tab] ?? 0) < (base.edits[this.tab] ?? 0);
    if (overwritten || !same(mine, old)) {
      this.unsaved.delete(current.id);
      this.create({ ...current, title: `Copy of ${current.title}` }, current.breakpoints);
      notify(
        `Another tab changed “${current.title}” at the same time. Both are kept: this is now “${this.current.title}”.`,
      );
      return true;
    }
    const { title, files, computer, tests, breakpoints } = theirs.workspace;
    this.base = theirs;
    this.current = {
      ...current,
      title,
      files,
      breakpoints,
      computer: { ...current.computer, load: computer.load },
      tests: current.tests && Object.hasOwn(files, current.tests) ? current.tests : tests,
    };
    return false;
  }
}
