// The site that computes: joins the page, its address and the visitor's hand to a visit.
import { Shelf, within } from "./drawing.js";
import { INPUT_KINDS } from "./input-parts.js";
import { LAYOUT_KINDS } from "./layout-parts.js";
import { LIVE_KINDS } from "./live-parts.js";
import { giveUp, ROOT, startPlotly } from "./packs.js";
import { parts, same, setText } from "./parts.js";
import { addressOf, filtered, linkHere, pageAt, record } from "./places.js";
import { Solved } from "./solved.js";
import { Solver } from "./solver.js";
import { Status } from "./status.js";
import { described, handOver } from "./transfer.js";
import { loadTypesetter } from "./typeset.js";
import { Visit } from "./visit.js";

/** @typedef {import("./solved.js").View} View */

const AFTER_THE_CHARTS = 100; // milliseconds
const find = (/** @type {string} */ selector) => within(document, selector);
const config = JSON.parse(find("#config").textContent);
const wide = matchMedia("(min-width: 900px)");
const status = new Status(find("#progress"));
const solver = new Solver(config.solver, (progress) => status.tell("starting", progress));
const visit = new Visit(new Solved(config.catalogue), solver, {
  draw,
  alert: (text) => setText(find("#problem"), text),
  busy: (isBusy) => status.busy(isBusy),
  working: (progress) => status.tell("working", progress),
});

/**
 * @template T
 * @param {() => T} make
 */
function once(make) {
  /** @type {T} */
  let made;
  return () => (made ??= make());
}

/** @type {import("./drawing.js").Host} */
const host = {
  kinds: { ...LAYOUT_KINDS, ...INPUT_KINDS, ...LIVE_KINDS },
  heard: visit.heard,
  refusals: visit.refusals,
  plotly: once(() => startPlotly(config.plotly)),
  typesetter: once(() => loadTypesetter(config.typesetter)),
  edit: (name, gesture) => visit.edit(name, gesture),
  read(files) {
    const before = visit.view?.link;
    visit.submit(async () => ({ kind: "read", files: await described(files, config.maxBytes) }));
    // On a narrow screen the result, or the reason why there is none, is not in view.
    visit.enqueue(async () => {
      const isRefused = find("#problem").textContent;
      if (!isRefused && (same(before, visit.view?.link) || !find("#controls .success"))) return;
      find("#settings").open = wide.matches || Boolean(find("[data-control^=remedy]"));
      scrollTo(0, 0);
    });
  },
  save(name) {
    pauseSweeps();
    visit.enqueue(async () => handOver(await visit.ask({ kind: "save", name })));
  },
  address() {
    pauseSweeps();
    return new Promise((done) =>
      visit.enqueue(async () => done(visit.view ? addressOf(visit.view) : location.href)),
    );
  },
};
const [main, sidebar] = ["#view", "#controls"].map((place) => new Shelf(find(place), host));
/** @type {View | null} The view of a moving control, which waits for the next frame. */
let due = null;

function pauseSweeps() {
  for (const part of parts.values()) part.pause?.();
}

/**
 * @param {View} view
 * @param {boolean} isMoving
 */
function draw(view, isMoving) {
  if (isMoving && !due) requestAnimationFrame(() => due && paint(due));
  if (isMoving) due = view;
  else paint(view);
  if (isMoving || view.page !== "explorer") return;
  const loadAround = () => setTimeout(() => visit.solved.loadAround(view), AFTER_THE_CHARTS);
  host.plotly().then(loadAround, () => {});
}

/** @param {View} view */
function paint(view) {
  due = null;
  const { body } = document;
  const [before, title] = [body.dataset.shown, config.titles[view.page]];
  if (before !== view.page) {
    body.dataset.shown = view.page;
    document.title = `${title} · Sort, Partition, Randomize`;
  }
  find("#settings").hidden = !view.sidebar.length;
  setText(find("#faults"), view.faults.join(" "));
  sidebar.update(view.sidebar); // first, so that a slider sends its next value before the charts
  main.update(view.main);
  for (const link of document.querySelectorAll("a[data-page]")) {
    const page = link.getAttribute("data-page") ?? "";
    link.setAttribute("href", addressOf(visit.carriedTo(page)));
    link.ariaCurrent = page === view.page ? "page" : null;
  }
  if (view.page === "learn") solver.warm(); // every step has controls that need it
  if (before && before !== view.page) {
    scrollTo(0, 0);
    Object.assign(find("#view h1") ?? find("main"), { tabIndex: -1 }).focus({
      preventScroll: true,
    });
  }
}

/** @param {import("./places.js").Place} place */
function revealUpload({ link }) {
  if (link.source !== "upload") return;
  find("#settings").open = true;
  visit.enqueue(async () => find(".field.files")?.scrollIntoView({ block: "center" }));
}

function openAddress() {
  for (const part of parts.values()) part.abandon?.(); // the link is the latest gesture
  const place = { page: document.body.dataset.page ?? pageAt(), link: linkHere() };
  const known = config.catalogue.names;
  // A query is moved into the fragment, so that a reload does not send it to the host again.
  const isOurs = (/** @type {string} */ name) =>
    known.explorer.includes(name) || known[place.page].includes(name);
  if (Object.keys(place.link).every(isOurs)) record(place, "replaceState");
  else if (location.search)
    record({ ...place, link: filtered(place.link, isOurs) }, "replaceState");
  visit.open(place);
  revealUpload(place);
}

/** @param {MouseEvent} event */
function followLink(event) {
  const link = /** @type {Element} */ (event.target).closest("a.way, a[data-page]");
  if (!(link instanceof HTMLAnchorElement) || event.ctrlKey || event.metaKey || event.shiftKey)
    return;
  event.preventDefault();
  pauseSweeps();
  visit.follow(() => {
    const query = new URLSearchParams(link.hash.slice(1));
    const place = { page: pageAt(link.href), link: Object.fromEntries(query) };
    setTimeout(() => revealUpload(place));
    return place;
  });
}

/**
 * A press settles a typed draft, closes a menu, and starts the solver if its control will need it.
 * @param {Event} event
 */
function notePress({ target, type }) {
  if (!(target instanceof Element)) return;
  const typing = document.activeElement;
  if (type === "pointerdown" && target.closest(".spr-plot") && typing instanceof HTMLElement) {
    if (typing.matches(".box *")) typing.blur();
  }
  for (const menu of document.querySelectorAll("details.popover[open]")) {
    if (!menu.contains(target)) menu.removeAttribute("open");
  }
  if (target.closest(".field:is(.box, .files), .popover:has([data-solver])")) solver.warm();
}

for (const type of ["pointerdown", "focusin"]) addEventListener(type, notePress, { capture: true });
addEventListener("keydown", ({ key }) => {
  const menu = key === "Escape" && find("details.popover[open]");
  if (!menu) return;
  menu.open = false;
  within(menu, "summary").focus();
});
addEventListener("click", followLink);
addEventListener("popstate", openAddress);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (!files.length) return;
  event.preventDefault();
  if (visit.view?.page !== "explorer") visit.follow(() => visit.carriedTo("explorer"));
  setTimeout(() => {
    host.read(files);
    revealUpload({ page: "explorer", link: { source: "upload" } });
  });
});
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  for (const part of parts.values()) part.restyle?.();
});
wide.onchange = () => Object.assign(find("#settings"), { open: wide.matches });
find("#settings").open = wide.matches;

find("#licences").href = new URL("packs/licences/README.txt", ROOT).href;
if (document.body.dataset.page !== "exercises") host.plotly(); // it compiles while the view loads
openAddress();
delete document.body.dataset.page; // from now on, the address names the page
visit.enqueue(async () => visit.view || giveUp(new Error(find("#problem").textContent)));
document.documentElement.toggleAttribute("data-started", true);
