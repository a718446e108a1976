// The live parts of the page, by name.

/** @type {Map<string, any>} */
export const parts = new Map();

/** Whether the parts show the page's last run, or previews for the control that is the `owner`. */
export const stage = {
  owner: null,

  /** Say whether the previews are newer than what the page is sending. */
  isAhead() {
    const { owner } = this;
    return Boolean(owner?.root.isConnected && (owner.held || owner.channel.unheard));
  },

  /** Go back to the page's last run. */
  clear() {
    this.owner = null;
    // The run's last parts may still be on their way. Each shows itself, so this is seldom needed.
    setTimeout(() => {
      if (this.owner) return;
      for (const part of parts.values()) if (part.root.isConnected) part.show?.(part.data);
    }, 1000);
  },
};

/**
 * Return the `mount` of a module whose parts are of this class. A part outlives its place in the
 * page, so that one which Streamlit moves is put back as it was, and never drawn from nothing.
 *
 * Until a run ends, Streamlit keeps a moved part's old place beside the new one, and may mount the
 * two in either order. So `mount` returns what to call when a place goes, and the part then moves
 * to the place that is left.
 * @param {new () => {root: HTMLElement, update: Function}} Part
 */
export function mounting(Part) {
  return function mount(parent, data, report) {
    if (!(parts.get(data.name) instanceof Part)) parts.set(data.name, new Part());
    const part = parts.get(data.name);
    part.places ??= new Map();
    part.places.set(parent, () => mount(parent, data, report));
    const arriving = part.root.parentNode !== parent;
    if (arriving) parent.append(part.root);
    part.update(data, report);
    if (arriving || !stage.isAhead()) part.show?.(data);
    // A run's parts mount in any order, so this one may be just ahead of the control's answer.
    else setTimeout(() => stage.isAhead() || part.data !== data || part.show?.(data), 50);
    return () => {
      for (const place of part.places.keys()) if (!place.isConnected) part.places.delete(place);
      if (!part.root.isConnected) [...part.places.values()].at(-1)?.();
    };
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
  return document.adoptNode(template.content.querySelector("*"));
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

/**
 * Put text on the clipboard, and say whether that worked.
 * @param {string} text
 * @param {HTMLElement} button What was pressed.
 * @returns {Promise<boolean>}
 */
export async function copyText(text, button) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Plain http on a classroom network has no clipboard API.
    const box = Object.assign(document.createElement("textarea"), { value: text });
    box.style.cssText = "position: fixed; opacity: 0";
    button.after(box);
    box.select();
    const copied = document.execCommand("copy");
    box.remove();
    button.focus();
    return copied;
  }
}
