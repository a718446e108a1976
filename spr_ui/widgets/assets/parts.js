// The live parts of the page, by name.

/** @type {Map<string, any>} */
export const parts = new Map();

/**
 * Return the `mount` of a module whose parts are of this class. A part outlives its place in the
 * page, so that one which Streamlit moves is put back as it was, and never drawn from nothing.
 * @param {new () => {root: HTMLElement, update: Function}} Part
 */
export function mounting(Part) {
  return (parent, data, report) => {
    if (!(parts.get(data.name) instanceof Part)) parts.set(data.name, new Part());
    const part = parts.get(data.name);
    if (part.root.parentNode !== parent) parent.append(part.root);
    part.update(data, report);
  };
}

/**
 * Build an element from markup of our own. Users' text goes in through `setText` alone.
 * @param {string} markup
 * @returns {HTMLElement}
 */
export function build(markup) {
  const template = document.createElement("template");
  template.innerHTML = markup;
  return document.adoptNode(template.content.firstElementChild);
}

/**
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Round to a multiple of a decimal step, without the noise of binary fractions.
 * @param {number} value
 * @param {number} step
 */
export function roundTo(value, step) {
  return step ? Number((Math.round(value / step) * step).toPrecision(12)) : value;
}

/** Say whether two JSON values are equal. */
export function same(a, b) {
  if (a === b) return true;
  if (!(a && b && typeof a === "object" && typeof b === "object")) return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => same(a[key], b[key]));
}
