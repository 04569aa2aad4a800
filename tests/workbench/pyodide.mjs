// node pyodide.mjs SCRIPT ARGUMENT: run a Python script on the checkout, with the workbench's Python.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { loadPyodide } from "../../web/node_modules/pyodide/pyodide.mjs";

const root = fileURLToPath(new URL("../..", import.meta.url));
const parts = `${root}/web/dist/parts`;
const [script, ...given] = process.argv.slice(2);

const pyodide = await loadPyodide({ stdLibURL: `${parts}/stdlib` });
for (const part of ["libraries", "numpy", "flint"]) {
  pyodide.unpackArchive(new Uint8Array(readFileSync(`${parts}/${part}`)), "zip", {
    extractDir: "/libraries",
  });
}
pyodide.mountNodeFS("/checkout", root);
pyodide.runPython(`
import sys
sys.dont_write_bytecode = True
sys.path += ["/libraries", "/checkout"]
sys.argv += ${JSON.stringify(given)}
`);
try {
  pyodide.runPython(readFileSync(script, "utf8"));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
