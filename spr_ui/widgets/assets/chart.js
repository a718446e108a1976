// A Plotly chart with its title and caption, which later runs change in place.
import { Control } from "./control.js";
import { lightOnPointing, veil } from "./light.js";
import { build, mounting, same, setText } from "./parts.js";
import { draw, loadPlotly, lookOf } from "./plotting.js";
import { saveMenu } from "./save.js";
import { listen } from "./touch.js";
import { whenItMatters } from "./unseen.js";

const STEPS = "①②③";

/** Write a title, with each circled digit as a badge: few fonts have those characters. */
function writeTitle(heading, title) {
  const pieces = title.split(new RegExp(`([${STEPS}])`)).map((piece, at) => {
    if (at % 2 === 0) return piece;
    return build(`<span class="spr-step">${STEPS.indexOf(piece) + 1}</span>`);
  });
  heading.replaceChildren(...pieces);
}

class Chart extends Control {
  root = build(`<figure class="spr-chart">
    <div class="spr-bar"><h3></h3><i></i></div>
    <div class="spr-plot" role="img"><div></div></div>
    <figcaption></figcaption></figure>`);
  box = this.root.querySelector(".spr-plot");
  /** @type {PlotElement} */
  plot = this.box.querySelector("div");
  redrawSoon = whenItMatters(this.box, () => this.redraw());

  constructor() {
    super();
    this.root.firstElementChild.append(saveMenu(this));
    new ResizeObserver(() => this.restyle()).observe(this.box);
    listen(this);
    lightOnPointing(this);
  }

  update(data, report) {
    if (data.title !== this.data?.title) writeTitle(this.root.querySelector("h3"), data.title);
    super.update(data, report);
    setText(this.root.querySelector("i"), data.hint);
    this.box.classList.toggle("steers", Boolean(data.steers));
    this.box.style.setProperty("--height", `${data.spec.layout.height ?? 300}px`);
    if (data.spec.layout.meta?.spots) this.box.tabIndex = 0;
    this.root.querySelector("summary").ariaLabel = `Save ${data.title}`;
    this.look = null; // the theme may have changed
    if (window.Plotly) return;
    loadPlotly(data.plotly).then(
      () => this.restyle(),
      () => setText(this.root.lastElementChild, "The chart did not load. Reload the page."),
    );
  }

  /** @param {{spec: Figure, caption: string}} picture */
  show({ spec, caption }) {
    // The axis of a bar in hand holds still, or the bar would slip from under the pointer.
    const still = this.held && { yaxis: this.spec.layout.yaxis };
    this.spec = still ? { ...spec, layout: { ...spec.layout, ...still } } : spec;
    setText(this.root.lastElementChild, caption);
    this.box.ariaLabel = `${this.data.title}. ${caption}`;
    this.redrawSoon();
  }

  restyle() {
    this.look = null;
    this.redraw();
  }

  redraw() {
    if (!(window.Plotly && this.spec)) return;
    this.look ??= lookOf(this.box);
    if (!(this.look.width && this.look.height)) return;
    draw(this.plot, this.spec, this.look, this.data.zoom);
    veil(this);
  }

  hold(touch) {
    if (!same(touch, this.held?.value)) super.hold(touch);
  }

  /** Return the touch so many steps higher, for previews. */
  beside() {
    return undefined;
  }

  /** Report a click. */
  tap(touch) {
    this.channel.send(touch, false);
  }
}

export const mount = mounting(Chart);
