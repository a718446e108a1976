// What every page needs of the browser: copying a link.

import { copyText } from "./parts.js";

/** @param {HTMLButtonElement} button */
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

export function mount() {}
