// Starts the worker when it is first needed, and asks it for views. python.js is the other end.
import { ROOT, unpack } from "./packs.js";
import { keepOnly, keptPack } from "./store.js";

/**
 * @typedef {{text: string, share: number}} Progress
 * @typedef {{worker: string, files: Record<string, string[]>, megabytes: number}} Manifest
 * @typedef {{resolve: (answer: any) => void, reject: (error: Error) => void}} Waiter
 */

// The download's part of the progress bar. python.js reports the rest.
const DOWNLOAD = 0.6;
const REFUSED =
  "This browser is too old, or the host's security policy forbids a worker or WebAssembly.";

/** A page on a disk or in a sandboxed frame may not start a module from a blob of its own. */
async function workerAddress(/** @type {string} */ name) {
  const code = await unpack(name);
  if (window.origin !== "null" && location.protocol !== "file:") {
    return URL.createObjectURL(await code.blob());
  }
  return `data:text/javascript;charset=utf-8,${encodeURIComponent(await code.text())}`;
}

export class Solver {
  isReady = false;
  hasFailed = false;
  /** @type {Promise<Worker> | null} */
  started = null;
  /** @type {Worker | null} */
  worker = null;
  /** @type {Map<number, Waiter>} By the number of the request. The start has the number 0. */
  waiting = new Map();
  count = 0;

  /**
   * @param {Manifest} manifest
   * @param {(progress: Progress | null) => void} tell
   */
  constructor(manifest, tell) {
    this.manifest = manifest;
    this.tell = tell;
  }

  /** Start now, since the visitor is about to need it. A failure is told when they do. */
  warm() {
    if (!this.hasFailed) this.start().catch(() => {});
  }

  start() {
    this.started ??= new Promise((resolve, reject) => {
      const attempt = { resolve, reject };
      const isCurrent = () => this.waiting.get(0) === attempt;
      this.waiting.set(0, attempt);
      this.load(isCurrent).catch((error) => isCurrent() && this.fail(error.message));
    });
    return this.started;
  }

  /** @param {() => boolean} isCurrent Whether this attempt is still waited for. */
  async load(isCurrent) {
    const { files, megabytes } = this.manifest;
    const text = `Loading the solver (${megabytes} MB, once). Your data stays in this browser.`;
    this.tell({ text, share: 0 });
    const worker = new Worker(await workerAddress(this.manifest.worker), { type: "module" });
    this.worker = worker;
    worker.onmessage = ({ data }) => this.hear(data);
    worker.onerror = ({ message }) => this.fail(message || REFUSED);
    const count = Object.values(files).flat().length;
    let done = 0;
    const piece = async (/** @type {string} */ name) => {
      const pack = await keptPack(name);
      const share = (DOWNLOAD * ++done) / count;
      if (isCurrent()) this.tell({ text: done < count ? text : "Starting Python…", share });
      return pack;
    };
    const send = async (/** @type {string} */ file) =>
      worker.postMessage({
        root: ROOT.href,
        file,
        pieces: await Promise.all(files[file].map(piece)),
      });
    await Promise.all(Object.keys(files).map(send));
  }

  /** @param {{id?: number, text?: string, ready?: true, failure?: string, progress?: Progress}} message */
  hear({ id = 0, text, ready, failure, progress }) {
    if (failure !== undefined) {
      if (!this.isReady) keepOnly([]).catch(() => {}); // what was kept may be the cause
      return this.fail(failure);
    }
    if (progress) return this.tell(progress);
    if (ready) {
      this.tell(null);
      this.isReady = true;
      keepOnly(Object.values(this.manifest.files).flat()).catch(() => {});
    }
    const [waiter, answer] = [
      this.waiting.get(id),
      ready ? this.worker : JSON.parse(text ?? "null"),
    ];
    if (answer?.error) waiter?.reject(new Error(answer.error));
    else waiter?.resolve(answer);
    this.waiting.delete(id);
  }

  /**
   * Refuse all that waits. The next request starts again from nothing.
   * @param {string} reason
   */
  fail(reason) {
    const cause = reason.trim().split("\n").pop()?.slice(0, 300); // the end of a traceback
    const error = new Error(`The solver ${this.isReady ? "stopped" : "could not start"}: ${cause}`);
    this.worker?.terminate();
    Object.assign(this, { worker: null, started: null, isReady: false, hasFailed: true });
    this.tell(null);
    for (const { reject } of this.waiting.values()) reject(error);
    this.waiting.clear();
  }

  /**
   * Return the answer of worker/session.py.
   * @param {object} request
   * @returns {Promise<any>}
   */
  async ask(request) {
    // With no wait, so that the worker computes the next picture while this one is drawn.
    const worker = this.isReady && this.worker ? this.worker : await this.start();
    return new Promise((resolve, reject) => {
      const id = ++this.count;
      this.waiting.set(id, { resolve, reject });
      worker.postMessage({ id, request: JSON.stringify(request) });
    });
  }
}
