// Python under Pyodide, with decsim and its libraries. It needs nothing of a browser.

import type { PyodideAPI } from "pyodide";
import type { PartName } from "./parts.js";

type Read = (part: PartName) => Promise<Uint8Array>;

/** Together they are as large as all the rest, so each is installed when an import misses it. */
const LATE: PartName[] = ["numpy", "flint"];
const MISSING = /^ModuleNotFoundError: No module named '(\w+)'/m;
const PACKAGES = "/lib/packages";
const LIBRARIES = "/lib/libraries.zip";

export class Python {
  #late = new Set(LATE);

  private constructor(
    private readonly pyodide: PyodideAPI,
    private readonly read: Read,
  ) {}

  static async start(pyodide: PyodideAPI, read: Read): Promise<Python> {
    pyodide.FS.writeFile(LIBRARIES, await read("libraries"));
    pyodide.FS.mkdirTree(PACKAGES);
    pyodide.runPython(`import sys; sys.path += ["${PACKAGES}", "${LIBRARIES}"]`);
    const python = new Python(pyodide, read);
    await python.#install("decsim");
    return python;
  }

  async #install(part: PartName): Promise<void> {
    this.pyodide.unpackArchive(await this.read(part), "zip", { extractDir: PACKAGES });
    this.pyodide.runPython("import importlib; importlib.invalidate_caches()");
  }

  /** Call a function of a module. It is called again if it missed a library, so it must allow that. */
  async call(module: string, name: string, argument: string): Promise<string> {
    for (;;) {
      try {
        return this.pyodide.pyimport(module)[name](argument);
      } catch (error) {
        const missing = MISSING.exec(String(error))?.[1] as PartName;
        if (!this.#late.has(missing)) throw error;
        await this.#install(missing);
        this.#late.delete(missing);
      }
    }
  }
}
