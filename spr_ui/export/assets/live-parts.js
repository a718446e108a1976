// The parts that the dashboard's own modules draw.
import { mount as board } from "./board.js";
import { mount as chart } from "./chart.js";
import { within } from "./drawing.js";
import { mount as figures } from "./figures.js";
import { mount as focus } from "./focus.js";
import { mount as heading } from "./heading.js";
import { build, parts, same, setText } from "./parts.js";
import { mount as sentence } from "./sentence.js";
import { mount as slider } from "./slider.js";

/** @type {Record<string, Function>} */
const MODULES = { board, chart, figures, focus, heading, sentence, slider };

/**
 * Say whether a chart has only another figure to show, which is quicker than a new mount.
 * @param {any} old
 * @param {any} next
 */
function isSameChart(old, next) {
  const frame = { spec: null, caption: null };
  const height = (/** @type {any} */ data) => data.spec.layout.height;
  return old && height(old) === height(next) && same({ ...old, ...frame }, { ...next, ...frame });
}

/** @type {import("./drawing.js").Kind} */
function live({ name = "", module, data: { file } }, host) {
  const root = build(`<div data-mounted><div></div><p class="alert error" role="alert"></p></div>`);
  const [place, refusal] = root.children;
  root.className = `live st-key-live-${name}`;
  root.dataset.control = name;
  if (module === "chart") {
    // save.js presses this button for the chart's numbers.
    const numbers = build(`<div class="st-key-numbers-csv"><button type="button"></button></div>`);
    within(numbers, "button").onclick = () => host.save(name);
    place.className = `st-key-chart-${file}`;
    place.append(numbers);
  }
  /** @type {object | undefined} */
  let last;
  const report = (/** @type {import("./drawing.js").Gesture} */ sent) => host.edit(name, sent);
  return {
    root,
    update(part) {
      const plotly = module === "chart" ? host.plotly() : null;
      const data = { ...part.data, name, plotly, heard: host.heard.get(name) ?? null };
      setText(refusal, host.refusals.get(name) ?? "");
      if (same(last, data)) return;
      if (module === "chart" && isSameChart(last, data)) {
        Object.assign(parts.get(name), { data }).show(data);
      } else MODULES[module](place, data, report);
      last = data;
    },
    remove() {
      const part = parts.get(name);
      if (!root.contains(part?.root ?? null)) return; // it has moved to another place
      part.pause?.();
      part.channel?.forget();
      part.root.classList.remove("held");
      part.places?.delete(place);
    },
  };
}

export const LIVE_KINDS = { live };
