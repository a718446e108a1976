// When a page shows another view, such as the next step of the lesson, scrolls to its top and
// puts the keyboard's focus on its heading, which a screen reader then reads.

const MAX_FRAMES = 120;
/** @type {unknown} */
let shown;

/**
 * Go to the heading once it has these words. It may be drawn a little after this part.
 * @param {string} title
 * @param {number} frames How many more frames to wait for it.
 */
function follow(title, frames) {
  const heading = document.querySelector("h1");
  if (!heading || heading.textContent?.trim() !== title) {
    if (frames) requestAnimationFrame(() => follow(title, frames - 1));
    return;
  }
  for (let box = heading.parentElement; box; box = box.parentElement) box.scrollTop = 0;
  // Radio buttons choose at each arrow key, so the focus must stay for the next press.
  if (document.activeElement?.matches(".st-key-steps input[type=radio]")) return;
  heading.tabIndex = -1;
  heading.style.outline = "none";
  heading.focus({ preventScroll: true });
}

/**
 * @param {HTMLElement} _parent
 * @param {{view: unknown, title: string}} data
 */
export function mount(_parent, { view, title }) {
  if (view !== (shown ?? view)) follow(title, MAX_FRAMES);
  shown = view;
}
