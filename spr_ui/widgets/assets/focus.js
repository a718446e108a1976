// When a page shows another view, such as the next step of the lesson, scrolls to its top and
// puts the keyboard's focus on its heading, which a screen reader then reads.

const MAX_FRAMES = 120;
/** @type {unknown} */
let shown;

/** On a phone the row of steps is wider than the screen, so bring the open one to its middle. */
function revealStep() {
  const open = document.querySelector(".st-key-steps :is([aria-checked=true], :checked)");
  const middle = (/** @type {Element} */ box) => {
    const { left, right } = box.getBoundingClientRect();
    return (left + right) / 2;
  };
  for (
    let row = open?.parentElement;
    open && row?.closest(".st-key-steps");
    row = row.parentElement
  ) {
    row.scrollLeft += middle(open) - middle(row);
  }
}

/**
 * Go to the heading once it has these words. It may be drawn a little after this part.
 * @param {string} title
 * @param {boolean} isFirst Whether the page has just opened, when the focus is the browser's.
 * @param {number} frames How many more frames to wait for it.
 */
function follow(title, isFirst, frames) {
  const heading = document.querySelector("h1");
  if (!heading || heading.textContent?.trim() !== title) {
    if (frames) requestAnimationFrame(() => follow(title, isFirst, frames - 1));
    return;
  }
  revealStep();
  if (isFirst) return;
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
  if (view !== shown) follow(title, shown === undefined, MAX_FRAMES);
  shown = view;
}
