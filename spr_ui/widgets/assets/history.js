// Makes each step of the browser's history one state of the page.
import { parts } from "./parts.js";

// A move through history is the latest gesture, so what the hand still holds is not sent after it.
addEventListener("popstate", () => {
  for (const part of parts.values()) part.abandon?.();
});

/** Whether the current step was added since the last click. */
let isFresh = false;
for (const type of ["click", "popstate"]) {
  addEventListener(type, () => (isFresh = false), { capture: true });
}

/**
 * Streamlit changes a page's path and its query one after the other, in either order, and would
 * keep the mixture between them as a step. Say whether this address is the second half.
 * @param {URL} next
 */
function completes({ pathname, search }) {
  if (pathname === location.pathname) return !location.search;
  return isFresh && search === location.search;
}

const pushState = history.pushState.bind(history);
history.pushState = (state, unused, url) => {
  const next = new URL(url ?? "", location.href);
  if (next.pathname === location.pathname && !next.search) return; // the page is about to be left
  if (completes(next)) history.replaceState(state, unused, url);
  else pushState(state, unused, url);
  isFresh = true;
};
