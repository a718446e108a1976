// Converts between a chart's units and pixels. Only this file reads Plotly's computed layout.

/**
 * Return the axes of a trace as they are now, with conversions to and from the chart's pixels.
 * Plotly has no public way to ask. If it is yet to draw, or has changed its private names, the
 * answer is null, and the chart does not respond to the pointer.
 * @param {PlotElement} plot
 * @param {{xaxis?: string, yaxis?: string}} trace
 */
export function axesOf(plot, trace = {}) {
  const { xaxis = "x", yaxis = "y" } = trace;
  const layout = plot._fullLayout;
  const axes = [layout?.[`xaxis${xaxis.slice(1)}`], layout?.[`yaxis${yaxis.slice(1)}`]];
  const isKnown = (axis) =>
    axis?.d2p && axis.l2c && Number.isFinite(axis._offset + axis._length + axis._m + axis._b);
  if (!(axes.every(isKnown) && layout._size)) return null;
  return axes.map((axis) => {
    const { _offset: start, _length: length, _m: slope, _b: shift } = axis;
    return {
      start,
      end: start + length,
      roof: layout._size.t, // the top of the highest subplot
      pixel: (value) => start + axis.d2p(value),
      value: (pixel) => axis.l2c((pixel - start - shift) / slope),
    };
  });
}

/**
 * Return where a pointer is, in the chart's pixels.
 * @param {PlotElement} plot
 * @param {{clientX: number, clientY: number}} event
 * @returns {[number, number]}
 */
export function placeOf(plot, event) {
  const { left, top } = plot.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}
