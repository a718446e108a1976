// A page and its link, read from the address and written to it. A link is written as a fragment,
// which a browser never sends to the host.
import { ROOT } from "./packs.js";

/** @typedef {{page: string, link: Record<string, string>}} Place */

/** @param {string} text */
function encoded(text) {
  // A lone half of a character cannot be encoded. URLSearchParams replaces it.
  const whole = new URLSearchParams({ text }).get("text") ?? "";
  const percent = (/** @type {string} */ mark) =>
    `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(whole)
    .replace(/[!'()*]/g, percent)
    .replace(/%2C|%3A/g, decodeURIComponent);
}

/** @param {Record<string, string>} link */
export function queryOf(link) {
  return Object.entries(link)
    .map((pair) => pair.map(encoded).join("="))
    .join("&");
}

/** @param {Place} place */
export function addressOf({ page, link }) {
  const folder = page === "explorer" ? "./" : `${page}/`;
  // A disk, and some hosts, do not find a folder's page by themselves.
  const isNamed = location.protocol === "file:" || location.pathname.endsWith("/index.html");
  const query = queryOf(link);
  return new URL(`${folder}${isNamed ? "index.html" : ""}${query && `#${query}`}`, ROOT).href;
}

/** Return the parameters in the address. A fragment's replace those of a query. */
export function linkHere() {
  const parts = [location.search, location.hash].map((text) => new URLSearchParams(text.slice(1)));
  return Object.fromEntries(parts.flatMap((each) => [...each]));
}

/**
 * @param {string} [address]
 * @returns {string} The page at an address of this site.
 */
export function pageAt(address = location.href) {
  const [first] = new URL(address).pathname.slice(ROOT.pathname.length).split("/");
  return first.replace(/^index\.html$/, "") || "explorer";
}

/**
 * Put a place into the address bar, and say whether the browser allowed that.
 * @param {Place} place
 * @param {"pushState" | "replaceState"} how
 */
export function record(place, how) {
  try {
    if (addressOf(place) !== location.href) history[how](null, "", addressOf(place));
    return true;
  } catch {
    return false; // a page on a disk may not change its path, and Safari limits the rate
  }
}

/**
 * @param {Record<string, string>} link
 * @param {(name: string) => boolean} isKept
 */
export function filtered(link, isKept) {
  return Object.fromEntries(Object.entries(link).filter(([name]) => isKept(name)));
}
