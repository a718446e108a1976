// Shows the server's picture for the value in hand, and asks for those ahead of it in advance.
// widgets/preview.py answers. No picture is ever made or changed here.
import { anyBusy, Channel } from "./channel.js";
import { build, mounting, parts, stage } from "./parts.js";

// Positions from the hand, in its direction of travel. A gap among the near ones prompts a request.
const NEAR = [0, 1, 2, 3, 4, 5, 6, 7, 8, -1, -2];
const FAR = [...NEAR, ...Array.from({ length: 21 }, (_, n) => n + 9)];

/** Undo `patch` of preview.py. What has not changed is shared with the old value. */
function patched(old, patch) {
  if (Array.isArray(patch)) return patch[0];
  const copy = Array.isArray(old) ? [...old] : { ...old };
  for (const [key, part] of Object.entries(patch)) copy[key] = patched(old[key], part);
  return copy;
}

class Previews {
  root = build("<span hidden></span>");
  channel = new Channel(() => this.ask());
  /** @type {Map<string, Map<string, object | null>>} Pictures by their basis, then by value. */
  store = new Map();
  /** @type {{control: object, value: unknown, direction: number} | null} */
  hand = null;

  update(data, report) {
    this.bases = data.bases;
    const current = new Set(Object.values(data.bases));
    for (const basis of this.store.keys()) if (!current.has(basis)) this.store.delete(basis);
    if (data.pictures) this.keep(data.basis, data.pictures);
    this.channel.update(data, report);
  }

  shelf(basis) {
    if (!this.store.has(basis)) this.store.set(basis, new Map());
    return this.store.get(basis);
  }

  keep(basis, patches) {
    const { hand, asked } = this;
    const waiting =
      hand && this.bases[hand.control.data.name] === basis && !this.pictureAt(hand.value);
    let picture = null;
    for (const [value, patch] of patches) {
      picture = patched(picture, patch);
      this.shelf(basis).set(JSON.stringify(value), picture);
    }
    // On a slow link the hand has moved on, so the picture that it asked for is the latest to be had.
    if (waiting) this.present(this.pictureAt(hand.value) ?? (asked && this.pictureAt(asked.value)));
  }

  pictureAt(value) {
    return this.shelf(this.bases[this.hand.control.data.name]).get(JSON.stringify(value));
  }

  /** Say whether a control has previews. */
  serves(control) {
    return this.root.isConnected && control.data.name in this.bases;
  }

  /** Say whether the picture of the value in hand is still to come. */
  get behind() {
    return (
      Boolean(this.hand) && (Boolean(this.due) || this.pictureAt(this.hand.value) === undefined)
    );
  }

  /** Follow a control to a value. */
  hold(control, value) {
    const last = this.hand?.control === control ? this.hand : null;
    this.hand = { control, value, direction: last && value < last.value ? -1 : 1 };
    stage.owner = control;
    const picture = this.pictureAt(value);
    if (picture) this.asked = null;
    this.present(picture);
    this.ask();
  }

  /** The control has been let go. Its picture stays until the page has caught up. */
  letGo() {
    // Drawing a value that the hand has passed would hold up the request for the last one.
    if (this.hand && this.due !== this.pictureAt(this.hand.value)) this.due = null;
    this.hand = null;
  }

  present(picture) {
    if (!picture) return;
    if (!this.due) requestAnimationFrame(() => this.paint());
    this.due = picture;
  }

  paint() {
    const picture = this.due;
    this.due = null;
    if (!(picture && stage.isAhead())) return;
    for (const [name, shown] of Object.entries(picture)) {
      if (parts.get(name)?.root.isConnected) parts.get(name).show(shown);
    }
  }

  /** Request what is missing. A run of the whole page goes first, as it may change the pictures. */
  ask() {
    if (!this.hand || anyBusy() || !this.serves(this.hand.control)) return;
    const { control, value, direction } = this.hand;
    const missing = (places) =>
      places
        .map((place) => (place ? control.beside(value, place * direction) : value))
        .filter((each) => each !== undefined && this.pictureAt(each) === undefined);
    if (!missing(NEAR).length) return;
    this.asked = this.pictureAt(value) === undefined ? { value } : null;
    this.channel.send({ control: control.data.name, values: missing(FAR) }, false);
  }
}

export const mount = mounting(Previews);
