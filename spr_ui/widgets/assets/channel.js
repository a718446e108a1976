// Carries a control's gestures to the server, one at a time, so that the last one always wins.

const RETRY_MILLISECONDS = 2000;
const app = document.querySelector(".stApp");
export const isRunning = () => ["running", "rerunRequested"].includes(app?.dataset.testScriptState);
/** Say whether the current run has yet to draw an element again. @param {Element} element */
export const isStale = (element) => Boolean(element.closest('[data-stale="true"]'));
const isOffline = () => (app?.dataset.testConnectionState ?? "CONNECTED") !== "CONNECTED";
/** @type {Set<Channel>} */
const waiting = new Set();
/** @type {(() => void)[]} */
const outbox = [];
let serial = Date.now();

if (app) {
  new MutationObserver(() => {
    for (const channel of [...waiting]) channel.check();
  }).observe(app, { attributeFilter: ["data-test-script-state"] });
}

// Streamlit merges the reports of one task, and then runs only a fragment if any came from one.
function post(report) {
  const sendFirst = () => {
    outbox[0]();
    setTimeout(() => {
      outbox.shift();
      if (outbox.length) sendFirst();
    });
  };
  if (outbox.push(report) === 1) sendFirst();
}

/** Say whether any control awaits an answer. */
export const anyBusy = () => waiting.size > 0;

/** Say whether the server has yet to take up any control's last gesture. */
export const anyUnheard = () => [...waiting].some((channel) => channel.unheard);

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

/** @param {() => boolean} isDone */
export async function until(isDone) {
  while (!isDone()) await pause(20);
}

export class Channel {
  /** @type {string} The server takes only the gestures that carry it. */
  token;
  /** @type {number | null} The serial of the last gesture that the server has taken. */
  heard;
  /** @type {(gesture: Gesture) => void} */
  report;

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
    return this.busy && this.heard !== this.sent.serial;
  }

  /**
   * Take the server's word on which gesture it has heard.
   * @param {{token: string, heard: number | null}} data
   * @param {(gesture: Gesture) => void} report
   */
  update({ token, heard }, report) {
    const isNewToken = token !== this.token;
    Object.assign(this, { token, heard, report });
    // After a navigation, or in a new session, a gesture counts only if it is sent again.
    if (isNewToken && this.unheard) {
      if (this.page === location.pathname) this.transmit();
      else this.finish();
    }
    this.check();
  }

  /**
   * Send a value. One that is still moving waits for the run before it, which it would cut short.
   * @param {unknown} value
   * @param {boolean} moving
   * @param {Promise<unknown>} [ready] What to wait for first.
   */
  send(value, moving, ready) {
    this.next = moving && this.busy ? { value } : null;
    if (this.next) return;
    clearTimeout(this.timer); // or the retry of the last gesture would send this one early
    this.sent = { serial: ++serial, value, moving };
    this.retries = 0;
    this.page = location.pathname;
    waiting.add(this);
    const { sent } = this;
    if (ready) ready.then(() => this.busy && sent === this.sent && this.transmit());
    else this.transmit();
  }

  transmit() {
    post(() => this.report({ ...this.sent, token: this.token, retries: this.retries }));
    this.watch();
  }

  /** Send a gesture again if it was lost, and give up on one whose control has left the page. */
  watch() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      if (!this.busy) return;
      if (!app || isRunning() || isOffline())
        this.watch(); // the site has no app, and loses nothing
      else if (this.page === location.pathname && this.retries++ < 2) this.transmit();
      else this.finish();
    }, RETRY_MILLISECONDS);
  }

  check() {
    if (!this.busy || this.unheard || isRunning()) return;
    if (!this.next) return this.finish();
    waiting.delete(this);
    this.send(this.next.value, true);
  }

  /** Stop waiting, because the control has left the page, or the page its address. */
  forget() {
    this.next = null;
    waiting.delete(this);
  }

  finish() {
    this.forget();
    this.onIdle();
  }
}
