// Runs first, in any browser. The page shows its text, and a reason, unless its scripts start.
(() => {
  const root = document.documentElement;
  const modern = window.DecompressionStream && CSS.supports("selector(:has(a))");
  let reason = "A part of this file is missing, or its host has removed a script.";
  if (!(modern && CSS.supports("height: 1dvh"))) return;
  root.className = "live";

  function giveUp() {
    root.className = "";
    const place = document.getElementById("reason");
    if (place) place.textContent = `The charts could not start. ${reason}`;
  }

  addEventListener("error", (event) => {
    reason = event.message;
  });
  addEventListener("spr-failed", (event) => {
    reason = /** @type {CustomEvent<string>} */ (event).detail;
    giveUp();
  });
  addEventListener("load", () => root.hasAttribute("data-started") || giveUp());
})();
