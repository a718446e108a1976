// Turns each link and gesture into a view, in order: from those solved ahead of time if it can, and
// otherwise from the solver. It holds no rule of any page.
import { addressOf, filtered, queryOf, record } from "./places.js";

/**
 * @typedef {import("./places.js").Place} Place
 * @typedef {import("./solved.js").View} View
 * @typedef {object} Screen
 * @property {(view: View, isMoving: boolean) => void} draw
 * @property {(text: string) => void} alert
 * @property {(isBusy: boolean) => void} busy
 * @property {(progress: import("./solver.js").Progress | null) => void} working
 */

const STILL_WORKS = "The built-in examples still work.";
const NOT_LOADED = "The pictures did not load. Check the connection, and reload the page.";

/** @param {unknown} error */
const said = (error) => String(error instanceof Error ? error.message : error).replace(/\.?$/, ".");

export class Visit {
  /** @type {View | null} The last view at rest, to which the next gesture applies. */
  view = null;
  /** @type {(() => Promise<unknown>)[]} The first is under way. A new link starts a new list. */
  tasks = [];
  /** @type {Map<string, number>} */
  heard = new Map();
  /** @type {Map<string, number>} */
  sent = new Map();
  /** @type {Map<string, string>} */
  refusals = new Map();
  /** @type {Map<string, Record<string, string>>} Each page's link as it was left. */
  left = new Map();
  isMoving = false;
  isCompleting = false;

  /**
   * @param {import("./solved.js").Solved} solved
   * @param {import("./solver.js").Solver} solver
   * @param {Screen} screen
   */
  constructor(solved, solver, screen) {
    this.solved = solved;
    this.solver = solver;
    this.screen = screen;
  }

  /**
   * Do something once all that came before is done. With nothing before it, it starts at once.
   * @param {(isCurrent: () => boolean) => Promise<unknown>} task
   */
  async enqueue(task) {
    const { tasks } = this;
    const isCurrent = () => tasks === this.tasks;
    if (tasks.push(() => task(isCurrent)) > 1) return;
    this.screen.busy(true);
    for (; tasks.length && isCurrent(); tasks.shift()) {
      await tasks[0]().catch((error) => isCurrent() && this.screen.alert(said(error)));
    }
    if (!isCurrent()) return;
    this.screen.busy(false);
    this.complete();
  }

  /** Add the slow parts of the view, in short turns. Whatever the visitor does goes first. */
  async complete() {
    const isIdle = () => this.view?.isComplete === false && !this.tasks.length && !this.isMoving;
    if (this.isCompleting) return;
    this.isCompleting = true;
    try {
      while (isIdle()) {
        const { view } = this;
        const answer = await this.ask({ kind: "complete" });
        this.screen.working(answer.progress ?? null);
        if (!answer.progress && view === this.view && isIdle()) this.keep(answer);
      }
    } catch (error) {
      this.screen.alert(said(error));
    }
    this.screen.working(null);
    this.isCompleting = false;
  }

  /** @param {object} request */
  ask(request) {
    return this.solver.ask({ page: this.view?.page, link: this.view?.link, ...request });
  }

  /**
   * Show a link. It overtakes all that was asked before.
   * @param {Place} place
   */
  open(place) {
    this.tasks = [];
    this.isMoving = false;
    this.enqueue(async (isCurrent) => {
      const [view, problem] = await this.viewAt(place);
      if (!isCurrent()) return;
      for (const [name, serial] of this.sent) this.heard.set(name, serial);
      this.refusals.clear();
      this.screen.alert(problem);
      this.keep(view);
    });
  }

  /**
   * @param {Place} place
   * @returns {Promise<[View, string]>} Its view, or else the nearest one and the reason.
   */
  async viewAt(place) {
    const known = !this.solver.isReady && (await this.solved.viewAt(place).catch(() => null));
    try {
      return [known || (await this.solver.ask({ kind: "open", ...place })), ""];
    } catch (error) {
      const { view, lacks } = await this.solved.nearest(place).catch(() => {
        throw new Error(NOT_LOADED);
      });
      const names = lacks.map((name) => `“${name}”`).join(", ");
      return [
        view,
        `${said(error)} So this is not what the link asks for: it lacks its ${names}. ${STILL_WORKS}`,
      ];
    }
  }

  /** @param {View} view */
  keep(view) {
    this.view = view;
    this.left.set(view.page, view.link);
    this.screen.draw(view, false);
  }

  /**
   * @param {string} name
   * @param {import("./drawing.js").Gesture} gesture
   */
  edit(name, { serial = 0, value, moving = false }) {
    this.sent.set(name, serial);
    this.enqueue(async (isCurrent) => {
      const { view } = this;
      if (!view) return;
      const place = this.solved.after(view, name, value);
      const request = { kind: "edit", name, sent: value, moving };
      const [next, problem] = await this.outcome(view, request, place);
      if (!isCurrent()) return;
      this.heard.set(name, serial);
      this.isMoving = moving;
      if (next.refusal) this.refusals.set(name, next.refusal);
      else this.refusals.delete(name);
      if (moving && !problem) this.screen.draw(next, true);
      else this.commit(next, problem);
    });
  }

  /**
   * @param {View} view
   * @param {object} request
   * @param {Place} [place] Where it leads, if that is known.
   * @returns {Promise<[View, string]>} The view after a request, or the one before and the reason.
   */
  async outcome(view, request, place) {
    const known = place && (await this.solved.viewAt(place).catch(() => null));
    try {
      return [known || (await this.ask(request)), ""];
    } catch (error) {
      return [view, `${said(error)} So that change was not made. ${STILL_WORKS}`];
    }
  }

  /**
   * Keep an edit, as one step for the back button.
   * @param {View} view
   * @param {string} problem
   */
  commit(view, problem) {
    const spelled = (/** @type {View | null} */ each) =>
      queryOf(Object.fromEntries(Object.entries(each?.link ?? {}).sort()));
    if (spelled(view) !== spelled(this.view)) record(view, "pushState");
    this.screen.alert(problem);
    this.keep({ ...view, refusal: "" });
  }

  /**
   * Send the worker a request that is no control's, such as to read files.
   * @param {() => Promise<object>} prepare
   */
  submit(prepare) {
    this.enqueue(async (isCurrent) => {
      const { view } = this;
      const outcome = view && (await this.outcome(view, await prepare()));
      if (outcome && isCurrent()) this.commit(...outcome);
    });
  }

  /**
   * Return a page with the scenario in hand, and otherwise as it was left.
   * @param {string} page
   * @returns {Place}
   */
  carriedTo(page) {
    const isShared = (/** @type {string} */ name) =>
      this.solved.catalogue.names.explorer.includes(name);
    const own = filtered(this.left.get(page) ?? {}, (name) => !isShared(name));
    return { page, link: { ...own, ...filtered(this.view?.link ?? {}, isShared) } };
  }

  /**
   * Follow a link of the site's own, once the edits before it are in it.
   * @param {() => Place} target
   */
  follow(target) {
    const go = () => {
      const place = target();
      const isHere = place.page in this.solved.catalogue.names && record(place, "pushState");
      if (isHere) this.open(place);
      else location.assign(addressOf(place));
    };
    if (this.solver.isReady) this.enqueue(async () => go());
    else go(); // an edit that waits for the solver's download would hold the link up
  }
}
