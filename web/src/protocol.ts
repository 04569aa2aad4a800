// What the page asks of the Python library, which runs in a worker. `decsim/library/workbench/`
// answers. Requests carry all that they need, so a worker can be ended at any time.

import type { TraceData } from "../player/data.js";

/** The options of `Computer`. `load` names keys of `Files`. */
export interface ComputerOptions {
  firmware: string;
  scheme?: string;
  precision?: string;
  angle?: string;
  /** Keys of the machine description, as `--set` takes them. */
  settings: Record<string, string>;
  load: string[];
}

/** The visitor's microcode and test files, by names such as `square.uasm` or `calculator/stack.uasm`. */
export type Files = Record<string, string>;

/** The state, the modes and the named results that a line leaves to the next. It is opaque. */
export type SessionToken = string;

export interface Diagnostic {
  file: string;
  /** Lines count from 1, and `start` and `end` from 0, in code points. */
  line: number;
  start: number;
  end: number;
  severity: "error" | "warning";
  message: string;
}

/** A request that the library refuses. `message` is what the command line would print. */
export interface Refusal {
  message: string;
  diagnostics: Diagnostic[];
}

export interface Assembled {
  /** As in "paper firmware, ordinary precision, 10 + 3 digits". */
  design: string;
  warnings: Diagnostic[];
  functions: { name: string; operands: string[]; results: number; loaded: boolean }[];
  /** Registers, counters, bits, tables, state and labels, for completion. */
  names: { name: string; kind: string }[];
  /** For each of the visitor's files, the lines that make microwords. */
  lines: Record<string, number[]>;
  words: number;
}

/** All numbers are text, as the command line writes them. */
export interface Calculated {
  /** One for each result. `true`, `error` and `ulp` are null where they are not known or asked. */
  values: {
    value: string;
    true: string | null;
    error: string | null;
    ulp: string | null;
    correct: boolean | null;
  }[];
  flags: string[];
  cycles: number;
  microinstructions: number;
  /** The calls of a formula; none for a single call. */
  steps: { call: string; value: string; cycles: number }[];
  /** What `decsim run` prints. */
  text: string;
  notices: string[];
  /** Each word of state, as `stack[0]`. */
  state: Record<string, string>;
  mode: { rounding: string; angle: string };
  session: SessionToken;
}

export interface CoveredLine {
  line: number;
  words: number;
  wordsRun: number;
  ways: number;
  waysTaken: number;
  runs: number;
}

export interface Tested {
  passed: boolean;
  summary: string;
  text: string;
  cases: {
    file: string;
    line: number;
    text: string;
    status: "passed" | "failed" | "skipped";
    due: string | null;
    got: string | null;
    reason: string | null;
    cycles: number | null;
  }[];
  percent: number | null;
  coverage: Record<string, CoveredLine[]>;
}

export interface Bounded {
  function: string;
  bound: number | null;
  unbounded: string | null;
  /** The worst found in `tried` calls. */
  slowest: number | null;
  slowest_args: string[];
  tried: number;
  fault: string | null;
  relied_on: { place: string; count: number }[];
  path: {
    routine: string;
    file: string;
    line: number;
    text: string;
    runs: number;
    clocks: number;
  }[];
  text: string;
}

export interface Swept {
  /** `x` is the first argument. `ulp` has the sign of result − true, and is null where there is none. */
  points: { x: number; call: string; ulp: number | null; cycles: number }[];
  text: string;
}

interface On {
  computer: ComputerOptions;
  files: Files;
}

/** Each kind of request, with its answer. */
export interface Requests {
  assemble: [On, Assembled];
  /** `line` is a line of a batch. With `judge` false it needs neither mpmath nor flint. */
  calculate: [On & { line: string; session?: SessionToken; judge: boolean }, Calculated];
  /** With `schemes`, one trace for each. A call that is too long to hold is cut, and has a fault. */
  trace: [On & { line: string; session?: SessionToken; schemes?: string[] }, TraceData];
  /** `tests` is a key of `files`. */
  test: [On & { tests: string }, Tested];
  bound: [On & { function: string }, Bounded];
  sweep: [On & { function: string; low?: string; high?: string; count: number }, Swept];
}

/** Python's `answer(request)` takes `{kind, ...}` as JSON, and gives this as JSON. */
export type Reply<Answer> = { answer: Answer } | { refusal: Refusal };

export interface HelpEntry {
  name: string;
  kind: "operation" | "macro" | "routine" | "directive";
  /** As in "fadd D, A, B". */
  usage: string;
  does: string;
  /** A line or a few of microassembly. */
  example: string;
}

/** Files that open together, as a workspace of the visitor's own. */
export interface Example {
  title: string;
  group: "teacher" | "course" | "calculator";
  /** Markdown, which is shown as text with little formatting. */
  about: string;
  files: Files;
  computer: ComputerOptions;
  /** Keys of `files`, and a line to try. */
  open: string;
  tests: string | null;
  call: string;
}

/** What the library works out when the page is written, so that it shows before Python has started. */
export interface Catalogue {
  version: string;
  firmwares: {
    name: string;
    schemes: string[];
    digits: number;
    functions: string[];
    /** Whether it is a format of IEEE 754, which fixes the digits, the range and the precision. */
    ieee: boolean;
  }[];
  /** The keys of the machine description: a range, or choices of which the first is the default. */
  keys: Record<string, { range: [number, number] } | { choices: string[] }>;
  help: HelpEntry[];
  /** The shipped firmware's sources, by the names that traces and errors give them. */
  shipped: Files;
  /** The first is the teacher's, if `--load` or `--tests` was given. */
  examples: Example[];
  /** The first screen: a sine on the default machine, under Horner, parallel and Jacobi. */
  first: { line: string; schemes: string[]; trace: TraceData; calculated: Calculated };
}
