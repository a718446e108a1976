// Clicks and drags on a chart, by mouse, pen or finger.
import { axesOf, placeOf } from "./geometry.js";
import { parts, roundTo } from "./parts.js";

const REACH = { mouse: 14, finger: 22 };

/** Return the nearest point or bar that has `customdata`, if one is within reach. */
function nearest(plot, [x, y], finger) {
  let found = null;
  let least = finger ? REACH.finger : REACH.mouse;
  for (const trace of plot.data) {
    if (!(trace.customdata && trace.x && trace.y) || trace.visible === "legendonly") continue;
    const axes = axesOf(plot, trace);
    if (!axes) continue;
    const isBar = trace.type === "bar";
    trace.customdata.forEach((point, at) => {
      const tip = [axes[0].pixel(trace.x[at]), axes[1].pixel(trace.y[at])];
      let [across, down] = [Math.abs(x - tip[0]), Math.abs(y - tip[1])];
      if (isBar) {
        const width = trace.width ?? 0.8;
        across =
          Math.max(across - Math.abs(axes[0].pixel(trace.x[at] + width / 2) - tip[0]), 0) * 4;
        // A finger takes a bar by its tip alone, so that the rest of it still scrolls the page.
        if (!finger && (y - tip[1]) * (y - axes[1].pixel(0)) <= 0) down = 0;
      }
      const distance = Math.hypot(across, down);
      if (point === null || !(distance <= least)) return;
      least = distance;
      found = { point, axes, offset: [tip[0] - x, tip[1] - y] };
    });
  }
  return found;
}

/** Return a slider, or its docked twin while that is the one on screen. */
function sliderNamed(name) {
  const docked = parts.get(`${name}-docked`);
  return docked?.root.offsetWidth ? docked : parts.get(name);
}

/** Return what a press at this place would take hold of. */
function target({ plot, data }, event, finger) {
  const zooming = plot.layout?.dragmode;
  if (!plot.data || zooming || event.target?.closest(".modebar, .legend")) return null;
  const place = placeOf(plot, event);
  if (data.steers) {
    const axes = axesOf(plot);
    const inside = axes?.every(({ start, end }, n) => place[n] > start - 8 && place[n] < end + 8);
    return inside ? { axes, cursor: "ew-resize", slider: sliderNamed(data.steers) } : null;
  }
  const found = data.touch && nearest(plot, place, finger);
  const cursor = data.touch === "click" ? "pointer" : "ns-resize";
  return found ? { ...found, cursor } : null;
}

/**
 * Make a chart answer to the hand.
 * @param {{box: HTMLElement, plot: PlotElement, data: ChartData, hold: Function, release: Function, tap: Function}} chart
 */
export function listen(chart) {
  const { box, plot } = chart;
  let held = null;

  const touchAt = (event, { point, axes, offset }) => {
    const place = placeOf(plot, event).map((pixel, n) =>
      Math.min(Math.max(pixel + offset[n], axes[n].start), axes[n].end),
    );
    const [x, y] = axes.map((axis, n) => roundTo(axis.value(place[n]), chart.data.step));
    return { point, x, y };
  };

  const follow = (event) => {
    const [x] = placeOf(plot, event);
    held.moved = true;
    if (held.slider) {
      const { min, max, step } = held.slider.data;
      held.slider.hold(Math.min(Math.max(roundTo(held.axes[0].value(x), step), min), max));
      return;
    }
    // A bar only goes up and down, so a move to the side is no new value.
    chart.hold({ ...touchAt(event, held), x: 0 });
  };

  const letGo = (event) => {
    if (!held) return;
    if (held.slider) {
      if (event.type === "pointerup") follow(event);
      held.slider.release();
    } else chart.release();
    held = null;
  };

  box.addEventListener("pointerdown", (event) => {
    if (event.button || chart.data.touch === "click") return;
    const finger = event.pointerType === "touch";
    held = target(chart, event, finger);
    if (!held) return;
    held.from = [event.clientX, event.clientY];
    box.setPointerCapture(event.pointerId);
    event.preventDefault(); // or Plotly would begin a drag of its own
    Plotly.Fx?.unhover?.(plot);
    held.slider?.pause();
    if (held.slider && !finger) follow(event); // a finger may yet turn out to be scrolling
  });
  box.addEventListener("pointermove", (event) => {
    if (held) {
      const far = Math.hypot(event.clientX - held.from[0], event.clientY - held.from[1]) > 3;
      if (held.moved || (far && !(held.slider && Math.abs(event.clientX - held.from[0]) < 6)))
        follow(event);
      return;
    }
    const cursor = target(chart, event, false)?.cursor;
    box.toggleAttribute("data-cursor", Boolean(cursor));
    if (cursor) box.style.setProperty("--cursor", cursor);
  });
  box.addEventListener("pointerup", letGo);
  box.addEventListener("pointercancel", letGo);
  // A finger on a handle drags it. Anywhere else it scrolls the page.
  const keepStill = (event) => held && !held.slider && event.preventDefault();
  box.addEventListener("touchstart", keepStill, { passive: false, capture: true });

  // Plotly covers the page between a press and its release, so no click event arrives.
  box.addEventListener("pointerdown", (press) => {
    const found =
      chart.data.touch === "click" && target(chart, press, press.pointerType === "touch");
    if (!found || press.button) return;
    const click = (event) => {
      const distance = Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY);
      if (distance < 8) chart.tap(touchAt(press, found));
    };
    addEventListener("pointerup", click, { once: true });
  });
}
