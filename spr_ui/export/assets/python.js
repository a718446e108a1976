// The worker. It starts Python from the files that solver.js sends, and passes requests to
// worker/session.py. It asks no host for anything.
import { inflate } from "./inflate.js";

/** @type {Record<string, string>} */
const TYPES = { mjs: "text/javascript", wasm: "application/wasm" };
/** @type {Map<string, PromiseWithResolvers<Response>>} */
const files = new Map();
/** @type {Promise<((request: string) => string) | void>} The function of Python's that answers. */
let started;

/** @param {string} name */
function slot(name) {
  const made = /** @type {PromiseWithResolvers<Response>} */ (files.get(name) ?? {});
  made.promise ??= new Promise((resolve) => {
    made.resolve = resolve;
  });
  files.set(name, made);
  return made;
}

/** @param {string} name */
async function imported(name) {
  return import(URL.createObjectURL(await (await slot(name).promise).blob()));
}

/** @param {unknown} error */
function fail(error) {
  postMessage({ failure: error instanceof Error ? error.message : String(error) });
}

/** Give Pyodide its files from memory, and hear of a failure that it would only log. */
function standInForTheHost() {
  self.fetch = (url) => slot(String(url).split("/").pop() ?? "").promise;
  const { instantiateStreaming } = WebAssembly;
  WebAssembly.instantiateStreaming = (...given) => {
    const made = instantiateStreaming(...given);
    made.catch(fail);
    return made;
  };
}

/**
 * @param {string} text
 * @param {number} share
 */
function tell(text, share) {
  postMessage({ progress: { text, share } });
}

/** @param {string} root The site's address. */
async function start(root) {
  if (!self.WebAssembly) throw new Error("This browser has WebAssembly turned off.");
  standInForTheHost();
  const [loader, core] = await Promise.all(["pyodide.mjs", "pyodide.asm.mjs"].map(imported));
  const options = { indexURL: "memory:/", createPyodideModule: core.default };
  const python = await loader.loadPyodide(options);
  for (const name of ["numpy.zip", "project.zip"]) {
    python.unpackArchive(await (await slot(name).promise).arrayBuffer(), "zip");
  }
  tell("Starting NumPy…", 0.8);
  python.runPython("import sys; sys.dont_write_bytecode = True; import numpy");
  tell("Starting the solver…", 0.9);
  const session = python.pyimport("spr_ui.export.worker.browser").connect(root);
  files.clear();
  postMessage({ ready: true });
  return session;
}

self.onmessage = ({ data }) => {
  started ??= start(data.root).catch(fail);
  if (data.file) {
    const type = TYPES[data.file.split(".").pop()] ?? "application/octet-stream";
    slot(data.file).resolve(inflate(data.pieces, type));
    return;
  }
  started.then((answer) => answer && postMessage({ id: data.id, text: answer(data.request) }));
};
addEventListener("unhandledrejection", ({ reason }) => fail(reason));
