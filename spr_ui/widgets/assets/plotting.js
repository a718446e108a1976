// Loads Plotly once, and draws a figure in the page's theme and at its element's size.
import { same } from "./parts.js";
import { replot } from "./replot.js";

let loading;

/**
 * @param {string} src
 * @returns {Promise<void>}
 */
export function loadPlotly(src) {
  loading ??= new Promise((onload, reject) => {
    const onerror = () => {
      loading = null;
      reject(new Error("Plotly did not load."));
    };
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
  return loading;
}

/**
 * Return all that a figure takes from the page.
 * @param {HTMLElement} box
 */
export function lookOf(box) {
  const style = getComputedStyle(box);
  return {
    width: box.clientWidth,
    height: box.clientHeight,
    font: { family: style.fontFamily, size: Number.parseFloat(style.fontSize), color: style.color },
    paper: style.getPropertyValue("--st-background-color").trim(),
  };
}

function themed(given, { width, height, font, paper }) {
  const layout = width < 40 * font.size ? { ...given, ...given.meta?.narrow } : given;
  const axis = { gridcolor: "rgba(133,139,150,0.2)", zerolinecolor: "rgba(133,139,150,0.5)" };
  const template = {
    font,
    paper_bgcolor: paper,
    plot_bgcolor: paper,
    xaxis: { ...axis, showgrid: false, title: { font } },
    yaxis: { ...axis, ticklabelstandoff: 4, title: { font } },
    legend: { bgcolor: "rgba(0,0,0,0)" },
    hoverlabel: { bgcolor: paper, bordercolor: "#858b96", font },
    modebar: { bgcolor: paper, color: "#858b96", activecolor: font.color },
  };
  // Margins are given for text of 12 pixels, and grow with it.
  const sides = Object.entries(layout.margin ?? {});
  const margin = Object.fromEntries(
    sides.map(([side, size]) => [side, side.length === 1 ? (size * font.size) / 12 : size]),
  );
  return { uirevision: 1, ...layout, width, height, margin, template: { layout: template } };
}

/**
 * Draw a figure, unless it is there already.
 * @param {HTMLElement & {drawn?: object}} plot
 * @param {{data: object[], layout: object, frames?: object[]}} spec
 * @param {ReturnType<typeof lookOf>} look
 * @param {boolean} zoom
 */
export function draw(plot, spec, look, zoom) {
  const before = plot.drawn;
  plot.drawn = { spec, look };
  if (
    before &&
    same(before.look, look) &&
    (same(before.spec, spec) || replot(plot, before.spec, spec, zoom))
  )
    return;
  // Plotly writes into what it is given.
  const { data, layout, frames } = structuredClone(spec);
  const config = {
    displaylogo: false,
    displayModeBar: zoom && "hover",
    modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
    showTips: false,
  };
  Plotly.react(plot, { data, layout: themed(layout, look), frames, config });
}
