// Has Plotly plot only the traces again, when nothing but their numbers has changed.
//
// `Plotly.react` also rebuilds the axes, the legend and every default, which is four fifths of its
// time. This calls the steps of it that are left. They are not public, so anything unexpected is
// answered with false, and a browser test holds the result equal to a full drawing.
import { same } from "./parts.js";

const ARRAYS = ["x", "y", "z", "text", "hovertext", "customdata"];
const MARKER_ARRAYS = ["color", "symbol"];

/** Split an object into those of the named members that are filled arrays, and the rest. */
function split(object, names) {
  const [arrays, rest] = [{}, { ...object }];
  for (const name of names.filter((each) => Array.isArray(rest[each]) && rest[each].length)) {
    arrays[name] = rest[name];
    rest[name] = "an array";
  }
  return [arrays, rest];
}

function take(trace) {
  const [arrays, rest] = split(trace, ARRAYS);
  const [marker, markerRest] = split(trace.marker, MARKER_ARRAYS);
  return { arrays, marker, rest: { ...rest, marker: markerRest } };
}

/**
 * Turn one figure into another, if they differ only in the numbers of scatter and heatmap traces.
 * @param {HTMLElement} plot
 * @param {{data: object[], layout: object, frames?: object[]}} old
 * @param {{data: object[], layout: object, frames?: object[]}} next
 * @returns {boolean} Whether it did.
 */
export function replot(plot, old, next) {
  const frame = ({ data, layout, frames }) => [data.length, { ...layout, meta: null }, frames];
  if (next.frames || !same(frame(old), frame(next))) return false;
  const changed = [...next.data.keys()].filter((at) => !same(old.data[at], next.data[at]));
  const fits = (at) => {
    const { type, xaxis = "x", yaxis = "y" } = next.data[at];
    const axes = [`xaxis${xaxis.slice(1)}`, `yaxis${yaxis.slice(1)}`];
    return (
      ["scatter", "heatmap"].includes(type) &&
      axes.every((axis) => next.layout[axis]?.range && !plot.layout[axis].autorange) &&
      same(take(old.data[at]).rest, take(next.data[at]).rest)
    );
  };
  try {
    if (!changed.every(fits)) return false;
    for (const at of changed) recalculate(plot, at, take(next.data[at]));
    if (changed.length) plot._fullLayout._basePlotModules[0].plot(plot);
  } catch {
    Plotly.purge(plot);
    return false;
  }
  plot.layout.meta = next.layout.meta;
  return true;
}

function recalculate(plot, at, { arrays, marker }) {
  const full = plot._fullData[at];
  for (const trace of [plot.data[at], full]) {
    Object.assign(trace, arrays);
    if (trace.marker) Object.assign(trace.marker, marker);
  }
  if (full.visible !== true) return;
  if (full.type === "scatter") full._length = Math.min(full.x.length, full.y.length);
  const points = full._module.calc(plot, full);
  Object.assign(points[0], { trace: full, t: points[0].t ?? {} });
  plot.calcdata[at] = points;
}
