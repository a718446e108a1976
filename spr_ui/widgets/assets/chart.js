// A Plotly chart with its title and caption, which later runs change in place.
import { Channel } from "./channel.js";
import { build, mounting, same, setText } from "./parts.js";
import { draw, loadPlotly, lookOf } from "./plotting.js";
import { listen } from "./touch.js";

class Chart {
  constructor() {
    this.root = build(`<figure class="spr-chart">
      <div class="spr-bar"><h3></h3>
        <button type="button" value="svg">SVG</button><button type="button" value="png">PNG</button>
      </div>
      <div class="spr-plot" role="img"><div></div></div>
      <figcaption></figcaption></figure>`);
    this.box = this.root.querySelector(".spr-plot");
    this.plot = this.box.firstElementChild;
    this.buttons = this.root.querySelectorAll("button");
    this.channel = new Channel(() => {});
    for (const button of this.buttons) button.onclick = () => this.save(button.value);
    new ResizeObserver(() => this.redraw()).observe(this.box);
    listen(this);
  }

  update(data, report) {
    if (this.parent !== this.root.parentNode) this.channel.forget();
    this.parent = this.root.parentNode;
    this.data = data;
    this.channel.update(data, report);
    this.box.classList.toggle("steers", Boolean(data.steers));
    this.box.style.setProperty("--height", `${data.spec.layout.height ?? 300}px`);
    setText(this.root.querySelector("h3"), data.title);
    for (const button of this.buttons) {
      button.ariaLabel = `Save ${data.title} as ${button.textContent}`;
    }
    this.show(data);
    if (window.Plotly) return;
    loadPlotly(data.plotly).then(
      () => this.redraw(),
      () => setText(this.root.lastElementChild, "The chart did not load. Reload the page."),
    );
  }

  /** @param {{spec: object, caption: string}} picture */
  show({ spec, caption }) {
    this.spec = spec;
    setText(this.root.lastElementChild, caption);
    this.box.ariaLabel = `${this.data.title}. ${caption}`;
    this.redraw();
  }

  redraw() {
    if (!(window.Plotly && this.box.clientWidth)) return;
    draw(this.plot, this.spec, lookOf(this.box), this.data.zoom);
  }

  /** Report a point that is being dragged. */
  move(touch) {
    if (same(touch, this.held)) return;
    this.held = touch;
    this.channel.send(touch, true);
  }

  /** Report a click, or the end of a drag. */
  release(touch = this.held) {
    this.held = null;
    if (touch) this.channel.send(touch, false);
  }

  save(format) {
    const { width, height } = lookOf(this.box);
    Plotly.downloadImage(this.plot, { format, filename: this.data.file, width, height, scale: 2 });
  }
}

export const mount = mounting(Chart);
