// Has Plotly draw only the traces and the ticks again, when nothing but their numbers has changed.
//
// `Plotly.react` also rebuilds the titles, the legend and every default, which is most of its time.
// This calls the steps of it that are left. They are not public, so anything unexpected is answered
// with false, and a browser test holds the result equal to a full drawing.
import { same } from "./parts.js";

const ARRAYS = ["x", "y", "z", "text", "hovertext", "customdata"];
// A bar's colours are not among these, since Plotly copies them into its hatching.
const MARKER_ARRAYS = { scatter: ["color", "symbol"], heatmap: [], bar: [] };
const AXES = ["xaxis", "yaxis", "yaxis2"];
const SCALE = ["range", "dtick", "tickvals", "ticktext"];
let hasFailed = false;

/** Split an object into those of the named members that are filled in, and the rest. */
function split(object, names) {
  const isFilled = (part) => (Array.isArray(part) ? part.length > 0 : Number.isFinite(part));
  const [numbers, rest] = [{}, { ...object }];
  for (const name of names.filter((each) => isFilled(rest[each]))) {
    numbers[name] = rest[name];
    rest[name] = Array.isArray(rest[name]) ? "an array" : "a number";
  }
  return [numbers, rest];
}

function take(trace) {
  const [arrays, rest] = split(trace, ARRAYS);
  const [marker, markerRest] = split(trace.marker, MARKER_ARRAYS[trace.type] ?? []);
  return { arrays, marker, rest: { ...rest, marker: markerRest } };
}

/** Return all of a figure that only a full drawing can change. */
function frameOf({ data, layout }, zoom) {
  const axes = zoom ? [] : AXES.map((name) => [name, split(layout[name], SCALE)[1]]);
  return [data.length, { ...layout, ...Object.fromEntries(axes), meta: null }];
}

/**
 * Turn one figure into another, if they differ only in the numbers of their traces and axes.
 * @param {PlotElement} plot
 * @param {Figure} old
 * @param {Figure} next
 * @param {boolean} zoom Whether the visitor can move the axes, which leaves them to Plotly.
 * @returns {boolean} Whether it did.
 */
export function replot(plot, old, next, zoom) {
  if (hasFailed || !same(frameOf(old, zoom), frameOf(next, zoom))) return false;
  const changed = [...next.data.keys()].filter((at) => !same(old.data[at], next.data[at]));
  const moved = AXES.filter((name) => !same(old.layout[name], next.layout[name]));
  const isFixed = (name) => next.layout[name]?.range && !plot.layout[name].autorange;
  const fits = (at) => {
    const { type, xaxis = "x", yaxis = "y" } = next.data[at];
    return (
      type in MARKER_ARRAYS &&
      [`xaxis${xaxis.slice(1)}`, `yaxis${yaxis.slice(1)}`].every(isFixed) &&
      same(take(old.data[at]).rest, take(next.data[at]).rest)
    );
  };
  try {
    if (!(changed.every(fits) && moved.every(isFixed))) return false;
    for (const at of changed) recalculate(plot, at, take(next.data[at]));
    placeBars(plot, changed);
    if (moved.length && !rescale(plot, moved, next.layout)) return false;
    if (!moved.length && changed.length) plot._fullLayout._basePlotModules[0].plot(plot);
  } catch (error) {
    console.warn("This Plotly cannot redraw a part of a chart, so it draws each in full.", error);
    hasFailed = true;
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
  if (full.type !== "heatmap") full._length = Math.min(full.x.length, full.y.length);
  const points = full._module.calc(plot, full);
  Object.assign(points[0], { trace: full, t: points[0].t ?? {} });
  plot.calcdata[at] = points;
}

function placeBars(plot, changed) {
  const bars = changed.map((at) => plot._fullData[at]).filter(({ type }) => type === "bar");
  for (const subplot of new Set(bars.map(({ xaxis, yaxis }) => xaxis + yaxis))) {
    bars[0]._module.crossTraceCalc(plot, plot._fullLayout._plots[subplot]);
  }
}

/** Draw these axes and all traces. Say whether the titles, which stay put, are still in place. */
function rescale(plot, names, layout) {
  const depths = () => names.map((name) => Math.round(plot._fullLayout[name]._depth));
  const [before, ranges] = [depths(), {}];
  for (const name of names) {
    const [{ range, ...ticks }] = split(layout[name], SCALE);
    for (const each of [plot.layout, plot._fullLayout]) Object.assign(each[name], ticks);
    ranges[`${name}.range`] = [...range];
  }
  Plotly.relayout(plot, ranges); // with nothing but ranges, it skips the defaults
  return same(before, depths());
}
