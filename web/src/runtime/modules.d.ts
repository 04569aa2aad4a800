// Imports that esbuild resolves, and that have no types of their own.

declare module "*.css";

declare module "pyodide/pyodide.asm.mjs" {
  const createPyodideModule: never;
  export default createPyodideModule;
}

/** Pyodide's lock file, without its packages. The build defines it. */
declare const PYODIDE_LOCK: string;
