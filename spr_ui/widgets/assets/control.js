// What sliders and charts share: taking a value from the hand to the server.
import { Channel } from "./channel.js";
import { parts, stage } from "./parts.js";

export class Control {
  /** @type {HTMLElement} */
  root;
  channel = new Channel(() => this.answered());

  /** Draw a picture of this control. @param {object} _picture */
  show(_picture) {}

  update(data, report) {
    this.data = data;
    this.channel.update(data, report);
  }

  /** The previews of this control, if the page has them. */
  get previews() {
    return parts.get("preview")?.serves(this) ? parts.get("preview") : null;
  }

  /** Whether the page has yet to show the value in hand. */
  get behind() {
    return this.previews ? this.previews.behind : this.channel.busy;
  }

  /** Report a value that is still held. */
  hold(value) {
    this.held = { value };
    this.root.classList.add("held");
    if (this.data.live === false) return;
    if (this.previews) this.previews.hold(this, value);
    else this.channel.send(value, true);
  }

  /** Report the value that was held as the last. */
  release() {
    if (!this.held) return;
    const { value } = this.held;
    this.held = null;
    const drawn = parts.get("preview")?.letGo(this);
    if (this.root.isConnected) this.channel.send(value, false, drawn);
    else this.answered();
  }

  /** Let go without reporting, and go back to the server's word. */
  abandon() {
    this.held = null;
    parts.get("preview")?.abandon(this);
    this.channel.finish();
  }

  /** The server has caught up, so its word holds again. */
  answered() {
    parts.get("preview")?.ask();
    if (this.held) return;
    this.root.classList.remove("held");
    if (stage.owner === this) stage.clear();
    else if (!stage.owner) this.show(this.data);
  }
}
