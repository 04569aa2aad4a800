// Python under Pyodide, with decsim and its libraries. It needs nothing of a browser.

import type { PyodideAPI } from "pyodide";
import type { PartName } from "./parts.js";

type Read = (part: PartName) => Promise<Uint8Array>;

/** Together they are as large as all the rest, so each is installed when an import misses it. */
const LATE: PartName[] = ["numpy", "flint"];
const MISSING = /^ModuleNotFoundError: No module named '(\w+)'/m;

export class Python {
  #late = new Set(LATE);

  private constructor(
    private readonly pyodide: PyodideAPI,
    private readonly read: Read,
  ) {}

  static async start(pyodide: PyodideAPI, read: Read): Promise<Python> {
    for (const part of ["libraries", "decsim"] as const) {
      pyodide.FS.writeFile(`/lib/${part}.zip`, await read(part));
    }
    pyodide.runPython(`
import site, sys, zipfile
sys.dont_write_bytecode = True
sys.path.append("/lib/libraries.zip")
zipfile.ZipFile("/lib/decsim.zip").extractall(site.getsitepackages()[0])
`);
    return new Python(pyodide, read);
  }

  /** Call a function of a module. It is called again if it missed a library, so it must allow that. */
  async call(module: string, name: string, argument: string): Promise<string> {
    for (;;) {
      try {
        return this.pyodide.pyimport(module)[name](argument);
      } catch (error) {
        const missing = MISSING.exec(String(error))?.[1] as PartName;
        if (!this.#late.has(missing)) throw error;
        this.pyodide.unpackArchive(await this.read(missing), "wheel");
        this.pyodide.runPython("import importlib; importlib.invalidate_caches()");
        this.#late.delete(missing);
      }
    }
  }
}
