// Loads Plotly once, and draws a figure in the page's theme and at its element's size.
import { same } from "./parts.js";
import { replot } from "./replot.js";

const GAP = 3; // pixels between two labels
const AXIS = 40; // pixels for the title of an axis, and the margin across from it
const CURSOR = "cursor"; // as in base.py
// Plotly writes "50%". A format with "$" takes its suffix from the locale instead.
const LOCALE = {
  locale: "en-spr",
  locales: { "en-spr": { format: { currency: ["", "\u00a0%"] } } },
};
const ruler = document.createElement("canvas").getContext("2d");
// Set one column wide (85 mm) in a paper, a saved figure has type of 8 points.
const PRINTED = {
  width: 480,
  font: { family: "Arial, Helvetica, sans-serif", size: 16, color: "#111" },
  paper: "#fff",
};
let loading;

/**
 * Run a script, and return its element.
 * @param {string} src
 * @returns {Promise<HTMLScriptElement>}
 */
export function loadScript(src) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src });
    script.onload = () => resolve(script);
    script.onerror = () => reject(new Error(`${src} did not load.`));
    document.head.append(script);
  });
}

/** @param {string | Promise<unknown>} source Plotly's address, or its start by other means. */
export function loadPlotly(source) {
  loading ??= (typeof source === "string" ? loadScript(source) : source).catch((error) => {
    loading = null;
    throw error;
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

function merged(old, change) {
  if (!old || change?.constructor !== Object) return change;
  const copy = Array.isArray(old) ? [...old] : { ...old };
  for (const [key, part] of Object.entries(change)) copy[key] = merged(old[key], part);
  return copy;
}

/** Return a figure with the changes that it asks for at this width. See `if_narrow` in base.py. */
function fitted(spec, { width, font }) {
  ruler.font = `${font.size}px ${font.family}`;
  const widthOf = (text) => Math.max(...text.split("<br>").map((x) => ruler.measureText(x).width));
  const isTight = ({ texts, margin, beside = [] }) => {
    const widths = texts.map(widthOf);
    const column = Math.max(0, ...widths.slice(1).map((each, at) => (each + widths[at]) / 2));
    const scale = font.size / 12;
    const taken = Math.max(margin * scale, ...beside.map((row) => widthOf(row) + AXIS * scale));
    return texts.length * (column + GAP) + taken > width;
  };
  const changes = (spec.layout.meta?.narrow ?? []).filter(isTight).map(({ change }) => change);
  return changes.reduce(merged, spec);
}

/** Return a copy for Plotly, which writes into what it is given, with per cents as in the text. */
function forPlotly(figure) {
  const { data, layout } = structuredClone(figure);
  for (const axis of Object.values(layout)) {
    if (axis?.tickformat?.endsWith("%")) axis.tickformat = `$${axis.tickformat}`;
  }
  for (const trace of data) {
    trace.hovertemplate &&= trace.hovertemplate.replace(/:(?=[.\d~]+%})/g, ":$$");
  }
  return { data, layout };
}

function themed(layout, { width, height, font, paper }) {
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
 * @param {PlotElement} plot
 * @param {Figure} figure
 * @param {ReturnType<typeof lookOf>} look
 * @param {boolean} zoom
 */
export function draw(plot, figure, look, zoom) {
  const spec = fitted(figure, look);
  const before = plot.drawn;
  plot.drawn = { spec, look };
  if (
    before &&
    same(before.look, look) &&
    (same(before.spec, spec) || replot(plot, before.spec, spec, zoom))
  )
    return;
  const { data, layout } = forPlotly(spec);
  const config = {
    ...LOCALE,
    displaylogo: false,
    displayModeBar: zoom && "hover",
    modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
    showTips: false,
  };
  Plotly.react(plot, { data, layout: themed(layout, look), config });
}

/**
 * Save a figure for print: on white, whatever the theme, with the visitor's zoom and choice of traces.
 * The marks of the visitor's own place on a curve are left out.
 * @param {PlotElement} plot
 * @param {Figure} figure
 * @param {"png" | "svg"} format
 * @param {string} filename
 */
export function saveImage(plot, figure, format, filename) {
  const { width } = PRINTED;
  const height = figure.layout.yaxis?.scaleanchor ? width + 40 : 400;
  const { data, layout } = forPlotly(fitted(figure, PRINTED));
  for (const name of ["xaxis", "yaxis"]) {
    const { range, autorange } = plot.layout[name] ?? {};
    if (range && !autorange) layout[name] = { ...layout[name], range: [...range] };
  }
  for (const [at, trace] of data.entries()) {
    trace.visible = trace.meta !== CURSOR && plot.data[at].visible;
  }
  layout.shapes &&= layout.shapes.filter(({ name }) => name !== CURSOR);
  const image = { data, layout: themed(layout, { ...PRINTED, height }), config: LOCALE };
  Plotly.downloadImage(image, { format, filename, width, height, scale: format === "png" ? 4 : 1 });
}
