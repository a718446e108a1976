// What every page needs of the browser: copying a link.

/** @param {HTMLButtonElement} button */
async function copyLink(button) {
  const link = `${location.origin}${location.pathname}?${button.dataset.query}`;
  let copied = true;
  try {
    await navigator.clipboard.writeText(link);
  } catch {
    // Plain http on a classroom network has no clipboard API.
    const box = Object.assign(document.createElement("textarea"), { value: link });
    button.after(box);
    box.select();
    copied = document.execCommand("copy");
    box.remove();
    button.focus();
  }
  button.textContent = copied ? "Copied" : "Copy the address bar";
  setTimeout(() => (button.textContent = "Copy link"), 2500);
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("button[data-query]")) copyLink(target);
});

export function mount() {}
