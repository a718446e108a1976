// Scrolls to a part of the page when a link that points there is opened, and never after that.

/** @type {WeakSet<HTMLElement>} */
const seen = new WeakSet();

/**
 * @param {HTMLElement} parent It is the last thing in the container to scroll to.
 * @param {{scrolls: boolean}} data
 */
export function mount(parent, { scrolls }) {
  if (scrolls && !seen.has(parent)) {
    parent.closest('[data-testid="stVerticalBlock"]')?.scrollIntoView();
  }
  seen.add(parent);
}
