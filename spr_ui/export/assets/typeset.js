// Sets formulas with KaTeX, which is loaded when one is first on show.
import { runPack, unpack } from "./packs.js";

/** @param {{script: string, style: string}} packs */
export async function loadTypesetter({ script, style }) {
  const [sheet] = await Promise.all([unpack(style), runPack(script)]);
  const textContent = await sheet.text();
  document.head.append(Object.assign(document.createElement("style"), { textContent }));
}

/**
 * Set the formulas in an element. If KaTeX does not load, they stay as LaTeX.
 * @param {HTMLElement} root
 * @param {import("./drawing.js").Host} host
 */
export function typeset(root, host) {
  const waiting = () =>
    [...root.querySelectorAll(".math")].filter((each) => !each.closest("details:not([open])"));
  const draw = () => {
    for (const formula of waiting()) {
      const options = {
        displayMode: formula.matches(".display"),
        throwOnError: false,
        strict: false,
      };
      formula.classList.remove("math");
      Reflect.get(window, "katex").render(formula.textContent, formula, options);
    }
  };
  if (!waiting().length) return;
  if ("katex" in window) draw();
  else host.typesetter().then(draw, () => {});
}
