// A native range input that reports while it moves, with a button that sweeps it.
import { Control } from "./control.js";
import { build, mounting, roundTo, same, setText } from "./parts.js";

const SWEEP_SECONDS = 9;
const THUMB_PIXELS = 16;
let count = 0;

class Slider extends Control {
  constructor() {
    super();
    const id = `spr-slider-${++count}`;
    this.root = build(`<div class="spr-slider">
      <div><label for="${id}"></label><button class="spr-help" type="button">?</button>
        <span class="spr-tip" id="${id}-help" role="tooltip"></span>
        <output aria-hidden="true"></output></div>
      <div><button class="spr-play" type="button" aria-pressed="false" aria-label="Play"></button>
        <input id="${id}" type="range" aria-describedby="${id}-help"></div>
      <small></small></div>`);
    this.input = this.find("input");
    const { input } = this;
    for (const start of ["pointerdown", "keydown"]) {
      input.addEventListener(start, () => {
        this.pause();
        this.pressed = true;
      });
    }
    for (const end of ["pointerup", "pointercancel", "keyup", "blur"]) {
      input.addEventListener(end, () => {
        this.pressed = false;
        if (!this.playing) this.release();
      });
    }
    input.addEventListener("input", () => {
      this.hold(this.valueAt(input.valueAsNumber));
      if (!this.pressed) this.release(); // a screen reader sets the value with no press
    });
    this.find(".spr-play").onclick = () => (this.playing ? this.pause() : this.play());
  }

  find(selector) {
    return this.root.querySelector(selector);
  }

  update(data, report) {
    const { stops, min, max, step } = data;
    Object.assign(
      this.input,
      stops.length ? { min: 0, max: stops.length - 1, step: 1 } : { min, max, step },
    );
    setText(this.find("label"), data.label);
    setText(this.find(".spr-tip"), data.help);
    this.find(".spr-help").hidden = !data.help;
    this.find(".spr-help").ariaLabel = `Help for ${data.label}`;
    this.find(".spr-play").hidden = !(data.play && data.live);
    super.update(data, report);
  }

  /**
   * Show the note and the marks, and the server's value unless the hand is ahead of it.
   * @param {{note: string, marks?: number[], value?: number}} picture
   */
  show({ note, marks = [], value }) {
    if (!same([marks, this.data.max], this.marked)) this.mark(marks);
    setText(this.find("small"), note);
    if (value !== undefined && !this.held && !this.channel.unheard) this.place(value);
  }

  /** Draw a tick under the thumb's place for each of these values. */
  mark(marks) {
    const { min, max } = this.data;
    this.marked = [marks, max];
    const ticks = marks
      .filter((mark) => mark <= max)
      .map((mark) => {
        const along = (mark - min) / (max - min);
        const place = `calc(${100 * along}% + ${(THUMB_PIXELS - 2) * (0.5 - along)}px) 100%`;
        return `linear-gradient(var(--st-primary-color) 0 0) ${place} / 2px 6px no-repeat`;
      });
    this.input.style.background = ticks.join();
  }

  valueAt(position) {
    return this.data.stops.length ? this.data.stops[position] : position;
  }

  /** Return the value so many positions on, or undefined past an end. */
  beside(value, places) {
    const { stops, min, max, step } = this.data;
    if (stops.length) return stops[stops.indexOf(value) + places];
    const next = Number((min + roundTo(value - min + places * step, step)).toPrecision(12));
    return next >= min && next <= max ? next : undefined;
  }

  place(value) {
    const { input, data } = this;
    const text = value.toLocaleString("en", { maximumSignificantDigits: value < 1e3 ? 4 : 15 });
    this.value = value;
    input.value = data.stops.length ? data.stops.findLastIndex((stop) => stop <= value) : value;
    input.ariaValueText = text + data.unit;
    const filled = (input.value - input.min) / (input.max - input.min) || 0;
    input.style.setProperty("--filled", `${100 * filled}%`);
    setText(this.find("output"), text + data.unit);
  }

  hold(value) {
    if (value === this.held?.value) return;
    this.place(value);
    super.hold(value);
  }

  /** Sweep to the right end, from the left one if it is there already. */
  play() {
    const { input } = this;
    const pause = (1000 * SWEEP_SECONDS * input.step) / (input.max - input.min);
    let last = performance.now();
    const advance = () => {
      if (!this.root.isConnected) return this.pause();
      if (this.behind) return;
      // A slow link skips positions, so that a sweep takes about as long as on a quick one.
      const places = Math.min(Math.max(Math.round((performance.now() - last) / pause), 1), 3);
      const next = this.beside(this.value, places) ?? this.beside(this.value, 1);
      last = performance.now();
      if (next === undefined) this.pause();
      else this.hold(next);
    };
    if (this.beside(this.value, 1) === undefined) this.hold(this.data.min);
    this.playing = setInterval(advance, Math.min(pause, 500));
    this.find(".spr-play").ariaPressed = "true";
  }

  pause() {
    if (!this.playing) return;
    clearInterval(this.playing);
    this.playing = null;
    this.find(".spr-play").ariaPressed = "false";
    this.release();
  }

  abandon() {
    super.abandon();
    this.pause();
  }
}

export const mount = mounting(Slider);
