// Keeps the solver's packs between visits. Each is named by its content, so none goes stale.
import { ROOT, readPack } from "./packs.js";

/** Return the browser's store, which plain http, a disk and a sandboxed frame do not have. */
async function openStore() {
  try {
    return ROOT.protocol === "file:" ? null : await caches.open(`spr-solver ${ROOT.pathname}`);
  } catch {
    return null;
  }
}

/** @param {string} name */
const addressOf = (name) => new URL(`packs/${name}.js`, ROOT).href;

/**
 * Return a pack from the store, or else from the host.
 * @param {string} name
 */
export async function keptPack(name) {
  const store = await openStore();
  const kept = await store
    ?.match(addressOf(name))
    .then((found) => found?.text())
    .catch(() => null);
  if (kept) return kept;
  const pack = await readPack(name);
  store?.put(addressOf(name), new Response(pack)).catch(() => {}); // a full disk
  return pack;
}

/**
 * Empty the store of all but these packs.
 * @param {string[]} names
 */
export async function keepOnly(names) {
  const [store, wanted] = [await openStore(), names.map(addressOf)];
  for (const request of (await store?.keys()) ?? []) {
    if (!wanted.includes(request.url)) await store?.delete(request);
  }
}
