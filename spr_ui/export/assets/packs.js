// Reads what browser_code.py has packed: from this page if it is there, and otherwise from a file.
import { inflate } from "./inflate.js";
import { loadPlotly, loadScript } from "./plotting.js";

// Some hosts serve a folder's page at its path without the last slash.
const here = new URL(location.href);
here.pathname = here.pathname.replace(/(?<!\/|\.html?)$/, "/");
/** The site's own folder. It is fixed now, since the address changes with the page. */
export const ROOT = new URL(document.documentElement.dataset.root ?? ".", here);

/**
 * Return a pack as it is. It comes as a script, which a page on a disk or in a sandboxed frame may
 * load although it cannot fetch a file.
 * @param {string} name
 * @returns {Promise<string>}
 */
export async function readPack(name) {
  const inline = document.getElementById(`pack-${name}`)?.textContent;
  if (inline) return inline;
  const script = await loadScript(new URL(`packs/${name}.js`, ROOT).href);
  script.remove();
  if (!("pack" in script)) throw new Error(`packs/${name}.js is damaged.`);
  return String(script.pack);
}

/**
 * @param {string} name
 * @returns {Promise<Response>} The file that was packed.
 */
export async function unpack(name) {
  return inflate([await readPack(name)], "text/javascript; charset=utf-8");
}

/**
 * Run a packed script. A browser compiles a blob without holding the page up, but a host's
 * security policy may allow only a script that is inline.
 * @param {string} name
 */
export async function runPack(name) {
  const code = await (await unpack(name)).blob();
  await loadScript(URL.createObjectURL(code)).catch(async () => {
    const text = await code.text();
    document.head.append(Object.assign(document.createElement("script"), { text }));
  });
}

/**
 * Start Plotly. If it does not start, the page shows its text and the reason.
 * @param {string} name Its pack.
 */
export function startPlotly(name) {
  const started = runPack(name).then(() => {
    if (!("Plotly" in window)) throw new Error("Plotly's script did not run.");
  });
  loadPlotly(started).catch(giveUp);
  return started;
}

/**
 * Have guard.js show the page's text in place of what could not be drawn.
 * @param {Error} error
 */
export function giveUp({ message }) {
  dispatchEvent(new CustomEvent("spr-failed", { detail: message }));
}
