// The parts that hold others, and those that only show something.
import { Shelf, within } from "./drawing.js";
import { build, copyText, setText } from "./parts.js";
import { addressOf } from "./places.js";
import { typeset } from "./typeset.js";

/** @typedef {import("./drawing.js").Kind} Kind */

/** @type {Kind} */
function group(_, host) {
  const root = build("<div></div>");
  const shelf = new Shelf(root, host);
  return {
    root,
    update({ parts, classes, width, grow }) {
      if (root.className !== classes) root.className = classes;
      Object.assign(root.style, { maxWidth: width ? `${width}px` : "", flexGrow: grow ?? "" });
      shelf.update(parts);
    },
    remove: () => shelf.remove(),
  };
}

/** @type {Kind} */
function fold({ open, style }, host) {
  const root = /** @type {HTMLDetailsElement} */ (
    build(`<details class="${style}"><summary></summary><div class="group"></div></details>`)
  );
  const shelf = new Shelf(within(root, "div"), host);
  let wasOpen = open;
  root.open = open;
  root.ontoggle = () => typeset(root, host);
  return {
    root,
    update({ title, parts, open }) {
      setText(within(root, "summary"), title);
      if (open && !wasOpen) root.open = true;
      wasOpen = open;
      shelf.update(parts);
    },
    remove: () => shelf.remove(),
  };
}

/**
 * Text, an alert, a meter or a table. worker/markup.py has escaped all users' text in it.
 * @type {Kind}
 */
function html(_, host) {
  const root = build("<div></div>");
  return {
    root,
    update({ html, classes, role }) {
      Object.assign(root, { className: classes, role: role ?? null, innerHTML: html });
      typeset(root, host);
    },
  };
}

/** @type {Kind} */
function link() {
  const root = /** @type {HTMLAnchorElement} */ (build('<a class="way"></a>'));
  return {
    root,
    update({ label, to }) {
      setText(root, label);
      root.href = addressOf(to);
    },
  };
}

/** @type {Kind} */
function copy(_, host) {
  const root = build(
    '<button type="button" class="spr-copy" aria-live="polite">Copy link</button>',
  );
  root.onclick = async () => {
    setText(root, (await copyText(await host.address(), root)) ? "Copied" : "Copy the address bar");
    setTimeout(() => setText(root, "Copy link"), 2500);
  };
  return { root, update() {} };
}

/** @type {Kind} */
function download({ name = "" }, host) {
  const root = build('<button type="button" data-solver></button>');
  root.onclick = () => host.save(name);
  return { root, update: ({ label }) => setText(root, label) };
}

export const LAYOUT_KINDS = { group, fold, html, link, copy, download };
