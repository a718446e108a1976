// The views that site/solved.py computed ahead of time. They need no solver.
import { unpack } from "./packs.js";
import { filtered, queryOf } from "./places.js";
import { patched } from "./preview.js";

/**
 * @typedef {import("./places.js").Place} Place
 * @typedef {import("./drawing.js").Part} Part
 * @typedef {Record<string, Record<string, Record<string, string>>>} Moves
 *   For a control and what it sends, the link that follows, without its ε.
 * @typedef {{sliders: string[], moves: Moves, views: Map<number, View>}} Series One link, at a run of ε.
 * @typedef {Place & {main: Part[], sidebar: Part[], faults: string[], isComplete: boolean,
 *   refusal?: string, series?: Series}} View
 * @typedef {{folder: string, keys: string[], starts: number[], names: Record<string, string[]>,
 *   defaults: Record<string, string>}} Catalogue `names` are those that change a page.
 */

/**
 * @param {string} name
 * @returns {Promise<Series>}
 */
async function load(name) {
  const { views: patches, ...controls } = await (await unpack(name)).json();
  const series = { ...controls, views: new Map() };
  let last = null;
  for (const [epsilon, patch] of patches) {
    last = patched(last, patch);
    series.views.set(epsilon, { ...last, series });
  }
  return series;
}

export class Solved {
  /** @type {Map<string, Promise<Series>>} */
  loaded = new Map();

  /** @param {Catalogue} catalogue */
  constructor(catalogue) {
    this.catalogue = catalogue;
  }

  /**
   * Return the parameters that tell a place's series from the others of its page.
   * @param {Place} place
   */
  telling({ page, link }) {
    const { names, defaults } = this.catalogue;
    const tells = (/** @type {string} */ name) =>
      name !== "eps" && names[page].includes(name) && link[name] !== defaults[name];
    return Object.fromEntries(Object.entries(filtered(link, tells)).sort());
  }

  /**
   * Return the number of a place's series, or −1. `key_of` in solved.py writes the same keys.
   * @param {Place} place
   */
  find(place) {
    return this.catalogue.keys.indexOf(`${place.page}?${queryOf(this.telling(place))}`);
  }

  /**
   * Return the piece of a place's series that would hold an ε.
   * @param {Place} place
   * @param {number} epsilon
   */
  series(place, epsilon) {
    const { folder, starts } = this.catalogue;
    const piece = place.page === "explorer" ? starts.findLastIndex((at) => at <= epsilon) : 0;
    const name = `${folder}/${this.find(place)}-${Math.max(piece, 0)}`;
    const series = this.loaded.get(name) ?? load(name);
    this.loaded.set(name, series);
    series.catch(() => this.loaded.delete(name));
    return series;
  }

  /**
   * Load the rest of a view's series, before a drag needs it.
   * @param {View} view
   */
  loadAround(view) {
    if (view.series) for (const start of this.catalogue.starts) this.series(view, start);
  }

  /**
   * Return the ε of a link, which is NaN unless it is written plainly.
   * @param {Place} place
   */
  epsilonOf({ page, link }) {
    const { names, defaults } = this.catalogue;
    const text = (names[page].includes("eps") ? link.eps : null) ?? defaults.eps;
    return /^\d+(\.\d+)?$/.test(text) ? Number(text) : Number.NaN;
  }

  /**
   * Return exactly the view of a place, if there is one.
   * @param {Place} place
   * @returns {Promise<View | undefined>}
   */
  async viewAt(place) {
    const epsilon = this.epsilonOf(place);
    if (this.find(place) < 0 || Number.isNaN(epsilon)) return undefined;
    const view = (await this.series(place, epsilon)).views.get(epsilon);
    // What changes nothing on this page stays in the link, for the next page.
    const { names } = this.catalogue;
    const isOwn = (/** @type {string} */ name) => names[place.page].includes(name);
    const carried = filtered(place.link, (name) => names.explorer.includes(name) && !isOwn(name));
    return view && { ...view, link: { ...filtered(view.link, isOwn), ...carried } };
  }

  /**
   * Return the view that has the most of a place, and the parameters that it lacks.
   * @param {Place} place
   */
  async nearest({ page, link }) {
    /** @type {Record<string, string>} */
    const kept = {};
    const lacks = [];
    for (const [name, text] of Object.entries(this.telling({ page, link }))) {
      if (this.find({ page, link: { ...kept, [name]: text } }) < 0) lacks.push(name);
      else kept[name] = text;
    }
    const asked = this.epsilonOf({ page, link });
    const wanted = Number.isNaN(asked) ? Number(this.catalogue.defaults.eps) : asked;
    const { views } = await this.series({ page, link: kept }, wanted);
    const distance = (/** @type {number} */ epsilon) => Math.abs(epsilon - wanted);
    const epsilon = [...views.keys()].reduce((a, b) => (distance(b) < distance(a) ? b : a));
    if (epsilon !== asked) lacks.push("eps");
    return { view: /** @type {View} */ (views.get(epsilon)), lacks };
  }

  /**
   * Return the place that a gesture leads to, if that was worked out ahead of time.
   * @param {View} view
   * @param {string} name
   * @param {unknown} sent
   * @returns {Place | undefined}
   */
  after({ page, link, series }, name, sent) {
    if (series?.sliders.includes(name)) return { page, link: { ...link, eps: String(sent) } };
    const moves = series?.moves[name] ?? {};
    if (!Object.hasOwn(moves, String(sent))) return undefined;
    const stays = (/** @type {string} */ each) =>
      each === "eps" || !this.catalogue.names[page].includes(each);
    return { page, link: { ...filtered(link, stays), ...moves[String(sent)] } };
  }
}
