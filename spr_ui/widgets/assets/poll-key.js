// Keeps a teacher's keys in this tab, so that a reload finds the poll, and hands out the recovery
// link. No key is ever put on the screen or into the address.
import { build, copyText, mounting } from "./parts.js";

const RECOVERED = "spr-poll-key"; // the recovery page writes it, and it is used once
const ALL = "spr-poll-keys";

/** @param {string} path @returns {string} An address beside /poll. */
const beside = (path) => location.origin + location.pathname.replace(/poll\/?$/, path);

/** @returns {{recovered: string, keys: string[]}} */
function recall() {
  try {
    const keys = JSON.parse(sessionStorage.getItem(ALL)) ?? [];
    return { recovered: sessionStorage.getItem(RECOVERED) ?? "", keys };
  } catch {
    return { recovered: "", keys: [] };
  }
}

/** @param {{keys: string[]}} held */
function remember({ keys }) {
  try {
    sessionStorage.setItem(ALL, JSON.stringify(keys));
    sessionStorage.removeItem(RECOVERED);
  } catch {
    // Storage is blocked, so only the recovery link outlasts a reload.
  }
}

/** @returns {Promise<boolean>} False if a proxy or a platform answers /vote in the app's place. */
async function passesVotes() {
  try {
    // By the page and not by a header, which a platform may drop.
    const response = await fetch(beside("vote"));
    return response.status >= 500 || (await response.text()).includes('id="spr-join"');
  } catch {
    return true; // a dropped connection says nothing of the routes
  }
}

/**
 * @typedef {{current: string, keys: string[], greeted: boolean, token: string, title: string,
 *   file: string}} KeyData
 */

class PollKey {
  /** @type {KeyData} */
  data;
  /** @type {(gesture: Gesture) => void} */
  report;

  constructor() {
    this.root = build(`<div class="spr-recovery">
      <button class="spr-copy" type="button" aria-live="polite">Copy recovery link</button>
      <button class="spr-copy" type="button">Save recovery link</button></div>`);
    const [copy, save] = this.root.querySelectorAll("button");
    copy.onclick = async () => {
      copy.textContent = (await copyText(this.link, copy)) ? "Copied" : "Could not copy";
      setTimeout(() => (copy.textContent = "Copy recovery link"), 2500);
    };
    save.onclick = () => this.save();
  }

  get link() {
    return `${beside("vote/recover")}#${this.data.current}`;
  }

  /** @param {KeyData} data */
  update(data, report) {
    Object.assign(this, { data, report });
    this.root.hidden = !data.title;
    if (data.greeted) remember(data);
    else if (this.greeting !== data.token) this.greet(data.token);
  }

  /** Tell a new session what this tab holds. @param {string} token */
  async greet(token) {
    this.greeting = token;
    const value = { ...recall(), served: await passesVotes() };
    this.report({ token, serial: Date.now(), value, moving: false });
    // If the session never hears it, say it again at its next run.
    setTimeout(() => (this.greeting = null), 2000);
  }

  save() {
    const page = document.implementation.createHTMLDocument("Recovery link");
    const add = (tag, properties) =>
      page.body.appendChild(Object.assign(page.createElement(tag), properties));
    add("h1", { textContent: this.data.title });
    add("p", { textContent: "Whoever has this file can close, export and delete the poll." });
    add("a", { textContent: "Open the poll", href: this.link });
    const text = `\ufeff<!doctype html>${page.documentElement.outerHTML}`;
    const href = URL.createObjectURL(new Blob([text], { type: "text/html" }));
    Object.assign(document.createElement("a"), { href, download: this.data.file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}

export const mount = mounting(PollKey);
