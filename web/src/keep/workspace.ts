// A workspace: files, the computer that runs them, and the call that was last tried.

import type { Example, Files } from "../protocol.js";

/** What an example or a link gives. */
/** `open` is the file in the editor. It may be a shipped one. */
export type Contents = Pick<
  Example,
  "title" | "about" | "files" | "computer" | "open" | "tests" | "call"
>;

export interface Workspace extends Contents {
  id: string;
  breakpoints: Record<string, number[]>;
}

export const LIMITS = { files: 100, name: 120, title: 120, call: 2000, bytes: 1_000_000 };

export const isMicrocode = (name: string) => /\.uasm$/i.test(name);
export const isTestFile = (name: string) => /\.(test|txt|dectest)$/i.test(name);

/** Whether a name is a plain relative path with an extension. No part of it starts with a dot or a dash. */
export function isFileName(name: string): boolean {
  const parts = name.split("/");
  const plain = parts.every((part) => /^[\p{L}\p{N}_][\p{L}\p{N}_.+() -]*$/u.test(part));
  return plain && name.length <= LIMITS.name && /\.[a-z0-9]+$/i.test(name);
}

/** `name`, or `name-2` and so on if that is taken. An extension stays at the end. */
export function unusedFileName(name: string, files: Files): string {
  let unused = name;
  for (let k = 2; Object.hasOwn(files, unused); k++) unused = name.replace(/(\.\w+)?$/, `-${k}$1`);
  return unused;
}

/** The changes that add a file and open it. Microcode is loaded, and a test file is chosen. */
export function withFile(
  { files, computer, tests }: Contents,
  name: string,
  text: string,
): Partial<Contents> {
  return {
    files: { ...files, [name]: text },
    computer: { ...computer, load: isMicrocode(name) ? [...computer.load, name] : computer.load },
    tests: isTestFile(name) ? name : tests,
    open: name,
  };
}

export function withoutFile({ files, computer, tests }: Contents, name: string): Partial<Contents> {
  const { [name]: _, ...others } = files;
  const names = Object.keys(others);
  return {
    files: others,
    computer: { ...computer, load: computer.load.filter((each) => each !== name) },
    tests: tests === name ? (names.find(isTestFile) ?? null) : tests,
    open: names[0] ?? "",
  };
}

export function withFileRenamed(
  workspace: Workspace,
  from: string,
  to: string,
): Partial<Workspace> {
  const renamed = (name: string) => (name === from ? to : name);
  const rekeyed = <Value>(record: Record<string, Value>) =>
    Object.fromEntries(Object.entries(record).map(([name, value]) => [renamed(name), value]));
  const { files, computer, tests, breakpoints } = workspace;
  return {
    files: rekeyed(files),
    breakpoints: rekeyed(breakpoints),
    computer: {
      ...computer,
      load: computer.load.map(renamed).filter((name) => name !== to || isMicrocode(to)),
    },
    tests: tests && renamed(tests),
    open: to,
  };
}

const CUBE = `; The cube of X. Change it: the assembler checks each line as you type.
;
; In: X.  Out: X.  Clobbers: Y.
.entry cube(X)
.computes "x^3", -10, 10
        fmul    Y, X, X                 ; x²
        fmul    X, X, Y                 ; x³
        goto    round
`;

const CUBE_TESTS = `# A call, and what is due from it.
cube 2 -> 8 exact
cube -1.5 -> -3.375 exact
cube 1.234567891 -> 1.881676376 inexact
cube 0 -> 0 exact
cube 1e40 -> none overflow
`;

/** What a new workspace holds. */
export function starter(call: string): Contents {
  return {
    title: "My work",
    about: "",
    files: { "cube.uasm": CUBE, "cube.test": CUBE_TESTS },
    computer: { firmware: "paper", settings: {}, load: ["cube.uasm"] },
    open: "cube.uasm",
    tests: "cube.test",
    call,
  };
}
