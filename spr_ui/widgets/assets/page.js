// What every page needs of the browser: copy a link, keep clicks in order, say where a frame is.

import "./fragment.js";
import "./history.js";
import { marker } from "./clicks.js";
import { copyText } from "./parts.js";

/** @param {HTMLElement} button */
async function copyLink(button) {
  // Streamlit's Community Cloud shows the app in a frame, under a path that is not for visitors.
  const path = location.pathname.replace(/^\/~\/\+(?=\/|$)/, "") || "/";
  const copied = await copyText(`${location.origin}${path}?${button.dataset.query}`, button);
  button.textContent = copied ? "Copied" : "Copy the address bar";
  setTimeout(() => (button.textContent = "Copy link"), 2500);
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("button[data-query]")) copyLink(target);
});

export function mount(_parent, data, report) {
  marker.update(data, report);
  // In a frame, Streamlit tells the server the address of the page around it.
  if (window.top !== window && !data.located) marker.send(new URL(".", data.site).href, false);
}
