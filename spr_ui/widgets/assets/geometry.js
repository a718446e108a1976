// Converts between a chart's units and pixels. Only this file reads Plotly's computed layout.

/**
 * Return the axes of a trace as they are now, with conversions to and from the chart's pixels.
 * @param {HTMLElement} plot
 * @param {{xaxis?: string, yaxis?: string}} trace
 */
export function axesOf(plot, trace = {}) {
  return ["x", "y"].map((letter) => {
    const axis = plot._fullLayout[`${letter}axis${trace[`${letter}axis`]?.slice(1) ?? ""}`];
    const { _offset: start, _length: length, _m: slope, _b: shift } = axis;
    return {
      start,
      end: start + length,
      roof: plot._fullLayout._size.t, // the top of the highest subplot
      pixel: (value) => start + axis.d2p(value),
      value: (pixel) => axis.l2c((pixel - start - shift) / slope),
    };
  });
}

/**
 * Return where a pointer is, in the chart's pixels.
 * @param {HTMLElement} plot
 * @param {{clientX: number, clientY: number}} event
 */
export function placeOf(plot, event) {
  const { left, top } = plot.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}
