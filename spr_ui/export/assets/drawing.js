// Draws the parts that worker/nodes.py writes. An element stays for as long as its part does, so
// that the focus, a draft and a drag all outlast a new view.
import { same } from "./parts.js";

/**
 * @typedef {{kind: string, name?: string, [field: string]: any}} Part
 * @typedef {{serial?: number, value: unknown, moving?: boolean}} Gesture
 * @typedef {object} Host What a part may ask of the site.
 * @property {(name: string, gesture: Gesture) => void} edit
 * @property {(name: string) => void} save Make a download, and hand it over.
 * @property {(files: File[]) => void} read
 * @property {() => Promise<string>} address The page's link, once every edit is in it.
 * @property {Map<string, number>} heard The last gesture that was answered, by control.
 * @property {Map<string, string>} refusals Why its last gesture was refused, by control.
 * @property {Record<string, Kind>} kinds
 * @property {() => Promise<unknown>} plotly
 * @property {() => Promise<unknown>} typesetter
 * @typedef {{root: HTMLElement, update: (part: Part) => void, remove?: () => void}} Drawn
 * @typedef {(first: Part, host: Host) => Drawn} Kind
 */

/** The parts in one element. */
export class Shelf {
  /** @type {Map<string, Drawn & {part?: Part}>} */
  drawn = new Map();

  /**
   * @param {Element} root
   * @param {Host} host
   */
  constructor(root, host) {
    this.root = root;
    this.host = host;
  }

  /** @param {Part[]} parts */
  update(parts) {
    const keyed = keyedParts(parts);
    for (const [key, old] of this.drawn) {
      if (keyed.has(key)) continue;
      old.remove?.();
      old.root.remove();
      this.drawn.delete(key);
    }
    [...keyed].forEach(([key, part], place) => {
      /** @type {Drawn & {part?: Part}} */
      const drawn = this.drawn.get(key) ?? this.host.kinds[part.kind](part, this.host);
      this.drawn.set(key, drawn);
      const there = this.root.children[place] ?? null;
      if (there !== drawn.root) this.root.insertBefore(drawn.root, there);
      // A control must also learn that its gesture was answered, and it may be in a container.
      if (part.name || part.parts || !same(drawn.part, part)) drawn.update(part);
      drawn.part = part;
    });
  }

  remove() {
    this.update([]);
  }
}

/**
 * Name each part by its kind and its name, and then by how many such came before it.
 * @param {Part[]} parts
 */
function keyedParts(parts) {
  /** @type {Map<string, Part>} */
  const keyed = new Map();
  for (const part of parts) {
    let key = [part.kind, part.name ?? part.key, part.style].join();
    while (keyed.has(key)) key += "+";
    keyed.set(key, part);
  }
  return keyed;
}

/**
 * Return what a selector finds in markup of our own, where it cannot be missing.
 * @param {Element | Document} root
 * @param {string} selector
 * @returns {any}
 */
export function within(root, selector) {
  return root.querySelector(selector);
}
