// Carries a control's gestures to the server, one at a time, so that the last one always wins.

const app = document.querySelector(".stApp");
const isRunning = () => ["running", "rerunRequested"].includes(app?.dataset.testScriptState);
/** @type {Set<Channel>} */
const waiting = new Set();
let serial = Date.now();

if (app) {
  new MutationObserver(() => {
    for (const channel of [...waiting]) channel.check();
  }).observe(app, { attributeFilter: ["data-test-script-state"] });
}

export class Channel {
  /** @param {() => void} onIdle Called when the server has answered all that was sent. */
  constructor(onIdle) {
    this.onIdle = onIdle;
  }

  /** Whether a gesture is still to be answered. */
  get busy() {
    return waiting.has(this);
  }

  /** Whether the server has yet to begin its answer. */
  get unheard() {
    return this.busy && this.heard !== this.sent;
  }

  /**
   * Take the server's word on which gesture it has heard.
   * @param {{token: string, heard: number | null}} data
   * @param {(gesture: object) => void} report
   */
  update({ token, heard }, report) {
    // A new session ignores what was meant for the old one, so that is sent again.
    const lost = this.busy && token !== this.token && (this.next ?? this.last);
    Object.assign(this, { token, heard, report });
    if (lost) {
      this.forget();
      this.send(lost.value, lost.moving);
    }
    this.check();
  }

  /**
   * Send a value. One that is still moving waits for the run before it, which it would cut short.
   * @param {unknown} value
   * @param {boolean} moving
   */
  send(value, moving) {
    this.next = moving && this.busy ? { value, moving } : null;
    if (this.next) return;
    this.sent = ++serial;
    this.last = { value, moving };
    waiting.add(this);
    this.report({ token: this.token, serial, value, moving });
  }

  /** Stop waiting, because the control has left the page. */
  forget() {
    this.next = null;
    waiting.delete(this);
  }

  check() {
    if (!this.busy || this.unheard || isRunning()) return;
    waiting.delete(this);
    if (this.next) this.send(this.next.value, true);
    else this.onIdle();
  }
}
