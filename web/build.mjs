// Build the workbench into dist/, from which `decsim workbench` makes its pages. What is missing is
// fetched first, by npm and by pip. PYTHON names the interpreter whose pip that is.

import { execFileSync, execSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const PYODIDE = "node_modules/pyodide";
const WHEELS = "node_modules/.cache/wheels";
/** The modules of decsim that every start imports, or most of them. */
const AT_START = /^decsim\/(asm|coefficients|computer|functions|machine|text)\/.*\.py$/;

const read = (path) => fs.readFileSync(path, "utf8");

/** Replace a file of dist/ whole, so that no reader meets half of it. */
function write(name, contents) {
  const draft = `dist/.${process.pid}.tmp`;
  fs.mkdirSync(dirname(`dist/${name}`), { recursive: true });
  fs.writeFileSync(draft, contents);
  fs.renameSync(draft, `dist/${name}`);
}

/** Do some work, unless `stamp` says that it was done for the same inputs. */
async function once(stamp, inputs, work) {
  const digest = createHash("sha256").update(inputs.map(read).join("\0")).digest("hex");
  if (fs.existsSync(stamp) && read(stamp) === digest) return;
  await work();
  fs.writeFileSync(stamp, digest);
}

function downloadWheels() {
  const { info } = JSON.parse(read(`${PYODIDE}/pyodide-lock.json`));
  const options = `-m pip download --quiet --disable-pip-version-check --no-deps --only-binary :all:
    --platform pyemscripten_${info.abi_version}_wasm32 --python-version ${info.python}
    --requirement requirements.txt --dest ${WHEELS}`;
  fs.rmSync(WHEELS, { recursive: true, force: true });
  execFileSync(process.env.PYTHON ?? "python3", options.split(/\s+/), { stdio: "inherit" });
}

/** Call a function of pack_python.py on some files of a folder, and return a reader of its output. */
async function pack(name, folder, files) {
  const { loadPyodide } = await import("pyodide");
  const { FS, runPython } = await loadPyodide();
  FS.mkdirTree("/packed");
  for (const file of files) {
    FS.mkdirTree(dirname(`/given/${file}`));
    FS.writeFile(`/given/${file}`, fs.readFileSync(`${folder}/${file}`));
  }
  runPython(`${read("pack_python.py")}\n${name}()`);
  return (part) => FS.readFile(`/packed/${part}`);
}

async function packLibraries() {
  const packed = await pack("pack_libraries", WHEELS, fs.readdirSync(WHEELS));
  for (const name of ["stdlib", "libraries", "numpy", "flint"])
    write(`parts/${name}`, packed(name));
  write("parts/wasm", gzipSync(fs.readFileSync(`${PYODIDE}/pyodide.asm.wasm`), { level: 9 }));
  write("python-licences.txt", packed("licences.txt"));
}

async function packBytecode() {
  const modules = fs
    .readdirSync("../decsim", { recursive: true })
    .map((path) => `decsim/${path.replaceAll("\\", "/")}`)
    .filter((path) => AT_START.test(path));
  const inputs = ["package.json", "pack_python.py", ...modules.map((path) => `../${path}`)];
  await once("dist/.compiled", inputs, async () =>
    write("decsim-bytecode.zip", (await pack("pack_bytecode", "..", modules))("bytecode")),
  );
}

async function bundle(entry, options) {
  const { build } = await import("esbuild");
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    outdir: "dist",
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    target: "es2022",
    loader: { ".svg": "dataurl" },
    ...options,
  });
  const text = (suffix) => outputFiles.find(({ path }) => path.endsWith(suffix))?.text ?? "";
  return { script: text(".js"), style: text(".css"), inputs: Object.keys(metafile.inputs) };
}

/** The licences of the npm packages that some bundled files are from. */
function licences(inputs) {
  const folders = inputs.flatMap((path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const { name, version } = JSON.parse(read(`${folder}/package.json`));
    const file = fs.readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `==== ${name} ${version} ====\n\n${read(`${folder}/${file}`)}`;
  });
}

async function buildWorker() {
  const { info } = JSON.parse(read(`${PYODIDE}/pyodide-lock.json`));
  const worker = await bundle("src/runtime/worker.ts", {
    format: "iife",
    external: ["node:*", "ws"],
    define: {
      "import.meta.url": "location.href",
      PYODIDE_LOCK: JSON.stringify(JSON.stringify({ info, packages: {} })),
    },
    // Only a classic worker starts from a blob under file://. Pyodide refuses one because it could
    // not import its module there, but that is in the bundle.
    banner: { js: '"use strict";self.importScripts=undefined;' },
  });
  write("parts/worker", gzipSync(worker.script, { level: 9 }));
}

async function buildPage() {
  // A module script would wait until all of the one-file page had been read.
  const page = await bundle("src/main.ts", {
    format: "esm",
    banner: { js: '(async()=>{"use strict";' },
    footer: { js: "})();" },
  });
  write("licences.txt", [...licences(page.inputs), read("pyodide-licences.txt")].join("\n\n"));
  write("body.html", read("src/page.html"));
  write("main.css", page.style);
  write("main.js", page.script); // last: its time is that of the build
}

process.chdir(dirname(fileURLToPath(import.meta.url)));
try {
  if (Number.parseInt(process.versions.node, 10) < 20) {
    throw new Error(`Node 20 or later is needed, and this is ${process.version}`);
  }
  await once("node_modules/.installed", ["package.json"], () =>
    execSync("npm install --include=dev --ignore-scripts --loglevel=error", { stdio: "inherit" }),
  );
  await once(`${WHEELS}/.downloaded`, ["requirements.txt"], downloadWheels);
  await once("dist/.packed", ["package.json", "requirements.txt", "pack_python.py"], packLibraries);
  await packBytecode();
  await buildWorker();
  await buildPage();
} catch (error) {
  if (!error.errors) console.error(error.message); // esbuild has printed its own
  process.exitCode = 1;
}
