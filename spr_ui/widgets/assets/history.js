// Makes each step of the browser's history one state of the page.
import { parts } from "./parts.js";

// A move through history is the latest gesture, so what the hand still holds is not sent after it.
addEventListener("popstate", () => {
  for (const part of parts.values()) part.abandon?.();
});

// The menu leads to a bare path, which the server then completes. Streamlit would keep both as
// steps, and the back button would seem to do nothing at the first press.
const pushState = history.pushState.bind(history);
history.pushState = (state, unused, url) => {
  const completes =
    !location.search && new URL(url ?? "", location.href).pathname === location.pathname;
  if (completes) history.replaceState(state, unused, url);
  else pushState(state, unused, url);
};
