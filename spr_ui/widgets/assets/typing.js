// Keeps what a visitor is typing. The server replaces a box when its value moves by other means,
// such as a slider, and on a slow link that can happen after the typing has begun.
import { anyBusy, anyUnheard, isStale, pause, until } from "./channel.js";
import { parts } from "./parts.js";

const BOXES = '[data-testid="stTextInput"] input, [data-testid="stTextArea"] textarea';
const LIVE_CONTROLS = ".spr-plot, .spr-slider, .spr-bins";
export const NUMBER_BOX = '[class*="st-key-number-box-"]';

/**
 * Change a box's text. React notices only a value that is set through the element's own class.
 * @param {HTMLInputElement} box
 * @param {string} text
 */
function write(box, text) {
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(box), "value").set.call(box, text);
  box.dispatchEvent(new Event("input", { bubbles: true }));
}

/** One spell of typing in a box, and in the boxes that take its place. */
class Typing {
  focused = true;
  /** Whether the box holds text that has not been sent. */
  draft = false;
  observer = new MutationObserver(() => this.carryOver());

  /** @param {HTMLInputElement} box */
  constructor(box) {
    this.box = box;
    this.settled = box.value;
    this.observer.observe(document.body, { childList: true, subtree: true });
  }

  /** Move the cursor and the draft to the box that has replaced this one, if there is one. */
  carryOver() {
    const old = this.box;
    // Until the run ends, Streamlit keeps the old box beside the new one, but hidden.
    if (old.isConnected && !(isStale(old) && !old.offsetParent)) return;
    const isSuccessor = (each) => each.ariaLabel === old.ariaLabel && each.offsetParent;
    const box = /** @type {HTMLInputElement} */ (
      [...document.querySelectorAll(BOXES)].find(isSuccessor)
    );
    if (!box) return old.isConnected || this.observer.disconnect();
    this.box = box;
    this.settled = box.value;
    if (this.focused) box.focus({ preventScroll: true });
    if (!this.draft) return;
    write(box, `${old.value} `); // a new box takes the server's value just after the first change
    write(box, old.value);
    box.setSelectionRange(old.selectionStart, old.selectionEnd);
  }

  /** Whether the answer to a slider may yet replace the box. */
  get isInDoubt() {
    return anyUnheard() || (anyBusy() && isStale(this.box));
  }

  /**
   * The visitor pressed Enter or left the box. Text for a box that the server has already replaced
   * would be ignored, so it waits for the box that will stay.
   * @param {Event} event
   */
  async finish(event) {
    const mustWait = this.draft && this.isInDoubt;
    if (mustWait) event.stopPropagation();
    await pause(0);
    // Some browsers report a box that is being removed as left.
    if (event.type === "focusout" && event.target !== this.box) return;
    this.focused = this.box === document.activeElement;
    if (mustWait) {
      await until(() => !this.isInDoubt);
      this.box.dispatchEvent(new FocusEvent("focusout", { bubbles: true }));
    }
    this.draft = false;
    this.settled = this.box.value;
    if (!this.focused) this.observer.disconnect();
  }

  /** Take back what has not been sent. */
  discard() {
    if (this.draft) write(this.box, this.settled);
    this.draft = false;
  }
}

/** @type {Typing | null} */
let current = null;

/** Have a phone show its keys for numbers, and let the first key replace the old number. */
function prepareForNumber(box) {
  box.inputMode = "decimal";
  box.select();
  for (const part of parts.values()) part.pause?.(); // a sweep would overwrite what is typed
}

addEventListener("focusin", ({ target }) => {
  if (!target.matches(BOXES)) return;
  if (target.closest(NUMBER_BOX)) prepareForNumber(target);
  if (!(target === current?.box && current.focused))
    current = new Typing(/** @type {HTMLInputElement} */ (target));
});

addEventListener("input", ({ target }) => {
  if (target === current?.box) current.draft = true;
});

// A chart keeps the focus where it is, so a draft would be sent later and undo the chart's gesture.
addEventListener(
  "pointerdown",
  ({ target }) => {
    if (current?.draft && target.closest(LIVE_CONTROLS)) current.box.blur();
  },
  { capture: true },
);

addEventListener("popstate", () => current?.discard());

for (const type of ["keydown", "focusout"]) {
  const listener = (event) => {
    const isEnd = type === "focusout" || (event.key === "Enter" && event.target.matches("input"));
    if (isEnd && event.isTrusted && event.target === current?.box) current.finish(event);
  };
  addEventListener(type, listener, { capture: true });
}
