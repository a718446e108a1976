// Shows the server's picture for the value in hand, and asks for those ahead of it in advance.
// server/previews.py answers. No picture is ever made or changed here.
import { anyBusy } from "./channel.js";
import { build, mounting, parts, same, stage } from "./parts.js";

// Strides from the hand, in its direction of travel. A gap among the near ones prompts a request.
const NEAR = [0, 1, 2, 3, 4, 5, 6, 7, 8, -1, -2];
const FAR = [...NEAR, ...Array.from({ length: 21 }, (_, n) => n + 9)];
const STRIDES_A_REQUEST = 3;
const HEAD_START_MILLISECONDS = 250;
const PATIENCE_MILLISECONDS = 10_000;

/** Undo `patch` of preview.py. What has not changed is shared with the old value. */
export function patched(old, patch) {
  if (Array.isArray(patch)) return patch[0];
  const copy = Array.isArray(old) ? [...old] : { ...old };
  for (const [key, part] of Object.entries(patch)) copy[key] = patched(old[key], part);
  return copy;
}

/** One drag of one control. */
class Hand {
  direction = 1;
  /** How many positions it has passed in all, and how far apart those worth asking for are. */
  passed = 0;
  stride = 1;
  /** @type {unknown[]} The positions since the last one that was shown. */
  trail = [];
  /** Whether it has let go. */
  free = false;
  /** @type {(() => void) | undefined} */
  onPainted;

  constructor(control) {
    this.control = control;
  }

  moveTo(value) {
    const before = this.trail.length;
    this.direction = value < this.value ? -1 : 1;
    const next = (from) => this.control.beside(from, this.direction);
    if (this.value !== undefined) {
      for (let at = next(this.value); (value - at) * this.direction > 0; at = next(at)) {
        this.trail.push(at);
      }
    }
    this.value = value;
    this.passed += this.trail.push(value) - before;
  }

  /** Return the values so many strides on. */
  ahead(strides) {
    const { control, value, direction, stride } = this;
    return strides
      .map((count) => (count ? control.beside(value, count * stride * direction) : value))
      .filter((each) => each !== undefined);
  }
}

class Previews {
  root = build("<span hidden></span>");
  /** @type {Map<string, Map<string, object | null>>} Pictures by their basis, then by value. */
  store = new Map();
  /** @type {Hand | null} It stays after the release, until the next drag. */
  hand = null;
  /** @type {Set<unknown[]>} The values of each request that is still to be answered. */
  requests = new Set();

  update(data) {
    this.data = data;
    const current = new Set(Object.values(data.bases));
    for (const basis of this.store.keys()) if (!current.has(basis)) this.store.delete(basis);
  }

  shelf(basis) {
    if (!this.store.has(basis)) this.store.set(basis, new Map());
    return this.store.get(basis);
  }

  pictureAt(value) {
    return this.shelf(this.data.bases[this.hand.control.data.name]).get(JSON.stringify(value));
  }

  /** Say whether a control has previews. */
  serves(control) {
    return this.root.isConnected && control.data.name in this.data.bases && !this.failed;
  }

  /** Say whether the picture of the value in hand is still to come. */
  get behind() {
    return Boolean(this.hand?.control.held && (this.due || this.hand.trail.length));
  }

  /** Follow a control to a value. */
  hold(control, value) {
    if (this.hand?.control !== control || this.hand.free) this.hand = new Hand(control);
    this.hand.moveTo(value);
    stage.owner = control;
    this.catchUp();
    this.ask();
  }

  /**
   * A control has been let go, so only its last picture is still worth drawing.
   * @returns {Promise<unknown> | undefined} When to run the page, which would hold that picture up.
   */
  letGo(control) {
    const { hand } = this;
    this.failed = false;
    if (hand?.control !== control || hand.free) return;
    hand.free = true;
    hand.trail = hand.trail.slice(-1);
    if (hand.trail.length) {
      this.due = null;
      if (anyBusy()) return;
      // A second request also has the server cut the first short.
      const isComing = [...this.requests].some((values) => same(values, [hand.value]));
      if (!isComing && this.requests.size < 2) this.request([hand.value]);
    } else if (!this.due) return;
    return new Promise((go) => {
      hand.onPainted = () => setTimeout(go);
      setTimeout(go, HEAD_START_MILLISECONDS);
      // What the visitor does next must come after it, such as a click that leaves the page.
      for (const act of ["pointerdown", "keydown"]) {
        addEventListener(act, go, { capture: true, once: true });
      }
    });
  }

  /** A control has been let go, and none of its pictures is wanted. */
  abandon(control) {
    if (this.hand?.control === control) Object.assign(this, { hand: null, due: null });
  }

  /** Show the latest position that has a picture. On a slow link the hand is further on. */
  catchUp() {
    const { trail } = this.hand;
    const at = trail.findLastIndex((value) => this.pictureAt(value) !== undefined);
    const picture = at >= 0 && this.pictureAt(trail.splice(0, at + 1).at(-1));
    if (!picture) return;
    if (!this.due) requestAnimationFrame(() => this.paint());
    this.due = picture;
  }

  paint() {
    const picture = this.due;
    this.due = null;
    if (!(picture && stage.owner?.root.isConnected && stage.owner === this.hand?.control)) return;
    for (const [name, shown] of Object.entries(picture)) {
      if (parts.get(name)?.root.isConnected) parts.get(name).show(shown);
    }
    this.hand.onPainted?.();
  }

  /** Request what is missing. A run of the whole page goes first, as it may change the pictures. */
  ask() {
    const { hand } = this;
    if (!hand?.control.held || this.requests.size || anyBusy()) return;
    if (!this.serves(hand.control)) return;
    const missing = (strides) =>
      hand.ahead(strides).filter((value) => this.pictureAt(value) === undefined);
    if (missing(NEAR).length) this.request(missing(FAR));
  }

  async request(values) {
    const { hand } = this;
    const { passed } = hand;
    this.requests.add(values);
    const answer = await this.fetch(hand.control.data.name, values).catch(() => null);
    this.requests.delete(values);
    if (!answer) return this.giveUp();
    hand.stride = Math.max(Math.round((hand.passed - passed) / STRIDES_A_REQUEST), 1);
    // The server is ahead of this page, or has left it. Its run will bring the new basis.
    if (!Object.values(this.data.bases).includes(answer.basis)) {
      return void setTimeout(() => this.ask(), 250);
    }
    let picture = null;
    for (const [value, patch] of answer.pictures) {
      picture = patched(picture, patch);
      this.shelf(answer.basis).set(JSON.stringify(value), picture);
    }
    if (!this.hand) return;
    this.catchUp();
    this.ask();
  }

  async fetch(control, values) {
    const { key, path, site } = this.data;
    const response = await fetch(new URL(path, site), {
      method: "POST",
      body: JSON.stringify({ key, control, values }),
      signal: AbortSignal.timeout(PATIENCE_MILLISECONDS),
    });
    return response.ok ? response.json() : null;
  }

  /** With no way to the pictures, the rest of this drag runs the page, as on other pages. */
  giveUp() {
    const control = this.hand?.control;
    if (!control?.held) return;
    this.failed = true;
    this.hand = null;
    stage.clear();
    control.channel.send(control.held.value, true);
  }
}

export const mount = mounting(Previews);
