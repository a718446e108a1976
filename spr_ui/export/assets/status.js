// The box that shows what the solver is doing, and whether the visitor is waiting for that.
import { within } from "./drawing.js";
import { setText } from "./parts.js";

/** @typedef {import("./solver.js").Progress} Progress */

const PATIENCE_MILLISECONDS = 400;

export class Status {
  /** @type {{starting?: Progress | null, working?: Progress | null}} */
  told = {};
  isAwaited = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  timer;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
  }

  /**
   * @param {"starting" | "working"} what
   * @param {Progress | null} progress
   */
  tell(what, progress) {
    this.told[what] = progress;
    this.draw();
  }

  /** @param {boolean} isBusy Whether something that the visitor did is still to be answered. */
  busy(isBusy) {
    const wait = (/** @type {boolean} */ isAwaited) => {
      this.isAwaited = isAwaited;
      this.draw();
    };
    this.root.classList.toggle("held", isBusy);
    clearTimeout(this.timer);
    if (isBusy) this.timer = setTimeout(wait, PATIENCE_MILLISECONDS, true);
    else if (this.isAwaited) wait(false);
  }

  draw() {
    const { root, told, isAwaited } = this;
    const progress = told.starting ?? (isAwaited ? null : told.working);
    const bar = within(root, "progress");
    root.hidden = !(progress || isAwaited);
    root.classList.toggle("awaited", isAwaited);
    setText(within(root, "p"), progress?.text ?? "Working…");
    if (progress) bar.value = progress.share;
    else bar.removeAttribute("value");
  }
}
