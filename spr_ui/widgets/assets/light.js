// Pointing at a block in one chart lights it in all. A figure lists the places of its blocks in
// `layout.meta.spots`; the rest of each chart is veiled, so that nothing has to be drawn again.
import { axesOf, placeOf } from "./geometry.js";
import { parts } from "./parts.js";

const RADIUS = 11;
let lit = null;

const spotsOf = (chart) => (axesOf(chart.plot) && chart.plot.layout.meta?.spots) || [];

/** Return a spot's rectangles, in pixels. One that is a span of x or y crosses the whole plot. */
function rectangles(plot, spot) {
  const [across, up] = axesOf(plot);
  if (spot.points) {
    return spot.points.map(([x, y]) => {
      const [left, top] = [across.pixel(x) - RADIUS, up.pixel(y) - RADIUS];
      return { x: left, y: top, width: 2 * RADIUS, height: 2 * RADIUS, rx: RADIUS };
    });
  }
  if (spot.spans) return spot.spans.flatMap((x) => rectangles(plot, { x }));
  const ends = (axis, span) =>
    span.map(axis.pixel).map((p) => Math.min(Math.max(p, axis.start), axis.end));
  const [left, right] = spot.x ? ends(across, spot.x) : [across.start, across.end];
  const [a, b] = spot.y ? ends(up, spot.y) : [up.roof, up.end];
  const [top, height] = [Math.min(a, b), Math.abs(a - b)];
  return [{ x: left - 1, y: top - 1, width: right - left + 2, height: height + 2, rx: 4 }];
}

function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * Draw or remove a chart's veil.
 * @param {{box: HTMLElement, plot: PlotElement, data: {name: string}}} chart
 */
export function veil(chart) {
  chart.box.querySelector(".spr-veil")?.remove();
  const spot = spotsOf(chart).find(({ block }) => block === lit);
  if (!spot) return;
  const [across, up] = axesOf(chart.plot);
  const [x, y, id] = [across.start, up.roof, `veil-${chart.data.name}`];
  const area = { x, y, width: across.end - x, height: up.end - y };
  const holes = rectangles(chart.plot, spot);
  const cutOut = holes.map((hole) => shape("rect", hole));
  const outline = { fill: "none", stroke: spot.colour, "stroke-width": 2 };
  chart.box.append(
    shape(
      "svg",
      { class: "spr-veil", "data-block": lit + 1 },
      shape("mask", { id }, shape("rect", { ...area, fill: "white" }), ...cutOut),
      shape("rect", { ...area, class: "shade", mask: `url(#${id})` }),
      ...(holes.length > 10 ? [] : holes.map((hole) => shape("rect", { ...hole, ...outline }))),
      shape("text", { x: (x + across.end) / 2, y: (y + up.end) / 2 }, spot.label ?? ""),
    ),
  );
}

function light(block) {
  if (block === lit) return;
  lit = block;
  for (const part of parts.values()) if (part.plot && part.root.isConnected) veil(part);
}

/**
 * Let the pointer, a finger and the arrow keys light a chart's blocks.
 * @param {{box: HTMLElement, plot: PlotElement}} chart
 */
export function lightOnPointing(chart) {
  const { box, plot } = chart;
  const point = (event) => {
    if (event.buttons) return light(null);
    const [x, y] = placeOf(plot, event);
    const holds = (r) => x >= r.x && x <= r.x + r.width && y >= r.y && y <= r.y + r.height;
    const spot = spotsOf(chart).find((each) => !each.passive && rectangles(plot, each).some(holds));
    light(spot?.block ?? null);
  };
  box.addEventListener("pointermove", point);
  box.addEventListener("pointerup", (event) => event.pointerType === "touch" && point(event));
  box.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && light(null));
  box.addEventListener("blur", () => light(null));
  box.addEventListener("keydown", (event) => {
    const blocks = [null, ...spotsOf(chart).map(({ block }) => block)];
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") light(null);
    if (!step || blocks.length === 1) return;
    event.preventDefault();
    light(blocks.at((blocks.indexOf(lit) + step) % blocks.length));
  });
}

// A finger never leaves, so a touch anywhere else puts the light out.
addEventListener("pointerdown", () => light(null));
