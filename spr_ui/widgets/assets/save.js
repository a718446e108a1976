// A chart's menu for saving its picture or its numbers.
import { build } from "./parts.js";
import { saveImage } from "./plotting.js";

const MENU = `<details class="spr-save"><summary>Save</summary><div>
  <button type="button" value="png">Picture (PNG)</button>
  <button type="button" value="svg">Picture (SVG)</button>
  <button type="button" value="csv">Numbers (CSV)</button></div></details>`;

/**
 * Return the menu of a chart.
 * @param {{root: HTMLElement, plot: PlotElement, spec: Figure, data: ChartData}} chart
 */
export function saveMenu(chart) {
  const menu = /** @type {HTMLDetailsElement} */ (build(MENU));
  // The numbers come from the server, through a button of Streamlit's that live.css hides.
  const numbers = () =>
    chart.root.closest('[class*="st-key-chart-"]')?.querySelector('[class*="-numbers-"] button');
  menu.querySelector("summary").onclick = () => {
    for (const button of menu.querySelectorAll("button")) {
      button.hidden = !(button.value === "csv" ? numbers() : chart.plot.drawn);
    }
  };
  menu.querySelector("summary + *").onclick = ({ target }) => {
    const value = /** @type {"png" | "svg" | "csv" | null} */ (target.getAttribute("value"));
    menu.open = false;
    if (value === "csv") numbers()?.click();
    else if (value) saveImage(chart.plot, chart.spec, value, chart.data.file);
  };
  menu.onkeydown = ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary").focus();
  };
  addEventListener("pointerdown", ({ target }) => {
    if (!menu.contains(target)) menu.open = false;
  });
  return menu;
}
