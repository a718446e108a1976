// Holds a click back until the page shows every edit that came before it.
//
// A download's file, a copied link and a button's state belong to the run that drew them. A click
// just after typing would get those of the run before, such as a randomizer for the previous ε.
import { anyBusy, anyUnheard, Channel, isRunning, isStale, pause, until } from "./channel.js";
import { parts } from "./parts.js";
import { NUMBER_BOX } from "./typing.js";

const DOWNLOAD = '[data-testid="stDownloadButton"]';
const ACTIONS = `${DOWNLOAD}, [data-testid="stButton"], .spr-copy, .spr-chart button[value], a[href]`;
// What these hand over or start cannot be taken back.
const FINAL = `${DOWNLOAD}, :has([data-testid="stBaseButton-primary"])`;
const TYPED_IN = "textarea, input:not([type=range], [type=checkbox], [type=radio], [type=file])";
const CONTROLS = "button, input, textarea, canvas, [role=option], [role=tab]";
// Streamlit's table waits 150 ms before it reports an edit.
const REPORT_MILLISECONDS = 200;
// A button does not wait for work that takes longer than this.
const RUN_MILLISECONDS = 2000;

/** Its messages ask only for a run, which the server makes after all that was sent before. */
export const marker = new Channel(() => {});
/** @type {Element | null} The last box that was typed in, until a run is known to include it. */
let edited = document.activeElement.closest(TYPED_IN); // typing can begin before this has loaded
/** The downloads that were on the page when a control was last used, and so may be out of date. */
let doubtful = new WeakSet();
/** @type {Promise<void>} Held clicks take turns. */
let queue = Promise.resolve();
let replaying = false;

/** Return a function that finds this button again, after a run may have replaced it. */
function finder(action) {
  const alike = () =>
    [...document.querySelectorAll(ACTIONS)].filter((a) => a.textContent === action.textContent);
  const place = alike().indexOf(action);
  return () => (action.isConnected ? action : alike()[place]);
}

/** Say whether the current run has drawn this element. The menu of pages is in no run. */
function isDrawn(element) {
  return !isRunning() || (element && !isStale(element));
}

async function clickWhenCurrent(find, isDownload) {
  const box = edited;
  const numberBox = box?.closest(NUMBER_BOX);
  const refusal = () => numberBox?.querySelector('[role="alert"]')?.textContent;
  const seen = refusal();
  edited = null;
  await until(() => !anyUnheard());
  document.querySelector(`:focus:is(${TYPED_IN})`)?.blur();
  if (box) await pause(REPORT_MILLISECONDS);
  if (box || doubtful.has(find())) marker.send(null, false);
  doubtful = new WeakSet();
  await until(() => !anyUnheard() && isDrawn(find()));
  // A run may end by writing the address, and a click that overtook that would send the old one.
  if (!isDownload) await Promise.race([until(() => !isRunning()), pause(RUN_MILLISECONDS)]);
  await pause(50); // for the charts, which are drawn just after their place on the page
  const action = find();
  // The visitor has yet to see that their number was refused, and would get the old one unawares.
  if (!action || (refusal() && refusal() !== seen && action.matches(FINAL))) return;
  replaying = true;
  (action.querySelector("button") ?? action).click();
  replaying = false;
}

function hold(event) {
  const action = event.target.closest?.(ACTIONS);
  if (!action || replaying || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (action.matches("a[download]")) return; // how a page hands over a file that is ready
  const isDownload = action.matches(DOWNLOAD);
  const sweeping = [...parts.values()].filter((part) => part.playing);
  for (const slider of sweeping) slider.pause();
  if (!(isDownload || edited || anyBusy())) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  const find = finder(action);
  document.body.classList.add("held");
  queue = queue
    .then(() => clickWhenCurrent(find, isDownload))
    .finally(() => document.body.classList.remove("held"));
}

function noteUse({ target }) {
  if (target.closest?.(CONTROLS) && !target.closest(DOWNLOAD)) {
    doubtful = new WeakSet(document.querySelectorAll(DOWNLOAD));
  }
}

addEventListener("click", hold, { capture: true });
for (const type of ["click", "input", "keydown"])
  addEventListener(type, noteUse, { capture: true });

addEventListener("input", (/** @type {InputEvent} */ { target }) => {
  if (target.matches(TYPED_IN)) edited = target;
});

// Leaving the box now would run the page, and could move the button before it is let go.
addEventListener("mousedown", (event) => {
  if (edited && event.target.closest?.(ACTIONS)) event.preventDefault();
});
