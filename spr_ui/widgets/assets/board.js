// Cards that a student moves between blocks: by dragging, by two taps, or with the keyboard.
import { Channel } from "./channel.js";
import { build, mounting, same, setText } from "./parts.js";

const DRAG_PIXELS = 6;
const ARROWS = { ArrowLeft: -1, ArrowRight: 1 };

class Board {
  constructor() {
    this.root = build(`<div class="spr-board">
      <div class="spr-bins"></div>
      <p id="spr-board-help">Drag an answer to a block, or tap it and then the block. With the
        keyboard, Tab to an answer and press ← or →. The solid bar is P₀ and the hatched one P₁.</p>
      <div role="status"></div></div>`);
    this.shelf = this.root.firstElementChild;
    this.channel = new Channel(() => this.arrange(this.data.blocks));
  }

  update(data, report) {
    if (this.parent !== this.root.parentNode) this.channel.forget();
    this.parent = this.root.parentNode;
    const isNew = !same(data.answers, this.data?.answers);
    this.data = data;
    if (isNew) this.deal();
    this.channel.update(data, report);
    // While a move is on its way, the server still speaks of the board before it.
    if (isNew || !this.channel.busy) this.arrange(data.blocks);
  }

  /** Give up a move that is on its way, and go back to the server's word. */
  abandon() {
    this.channel.finish();
  }

  /** Make a card for each answer, and as many blocks as there could ever be. */
  deal() {
    this.picked = null;
    this.cards = this.data.answers.map((answer, at) => this.makeCard(answer, at));
    this.bins = this.data.colours.map((colour, block) => {
      const bin = build(`<div class="spr-bin" role="group">
        <button type="button" class="spr-bin-name"></button></div>`);
      bin.style.setProperty("--block", colour);
      bin.onclick = ({ target }) => {
        if (this.picked !== null && !target.closest(".spr-card")) this.move(this.picked, block);
      };
      return bin;
    });
    this.shelf.replaceChildren(...this.bins);
  }

  makeCard({ label, ratio, bars }, at) {
    const card = build(`<button type="button" class="spr-card" aria-describedby="spr-board-help">
      <span class="spr-card-bars"><i></i><i></i></span><b></b><small></small></button>`);
    setText(card.querySelector("b"), label);
    setText(card.querySelector("small"), `ratio ${ratio}`);
    card.querySelectorAll("i").forEach((bar, side) => {
      bar.style.height = `${Math.max(100 * bars[side], 4)}%`;
    });
    card.onpointerdown = (event) => this.grab(event, at);
    // A pointer's click is handled by `grab`. This one comes from a key or a screen reader.
    card.onclick = ({ detail }) => detail === 0 && this.pick(this.picked === at ? null : at);
    card.onkeydown = (event) => this.press(event, at);
    return card;
  }

  /** The number of blocks on show: those in use, and one more if it could ever be needed. */
  get open() {
    return Math.min(Math.max(...this.blocks) + 2, this.bins.length);
  }

  /** @param {number[]} blocks The block of each answer. */
  arrange(blocks) {
    const focused = /** @type {HTMLElement} */ (document.activeElement);
    this.blocks = blocks;
    this.bins.forEach((bin, block) => {
      const cards = this.data.order.filter((at) => blocks[at] === block).map((n) => this.cards[n]);
      const name = bin.firstElementChild;
      setText(name, block > Math.max(...blocks) ? "+ New block" : `Block ${block + 1}`);
      Object.assign(bin, { hidden: block >= this.open, ariaLabel: name.textContent });
      bin.classList.toggle("empty", !cards.length);
      // Putting a card back where it is would end a drag of it.
      if (cards.some((card, place) => bin.children[place + 1] !== card)) bin.append(...cards);
    });
    this.cards.forEach((card, at) => {
      const { label, ratio } = this.data.answers[at];
      card.ariaLabel = `${label}, ratio ${ratio}, in block ${blocks[at] + 1}`;
    });
    this.pick(this.picked);
    if (this.root.contains(focused)) focused.focus({ preventScroll: true });
  }

  /** @param {number | null} picked The answer that waits for a block to be chosen. */
  pick(picked) {
    this.picked = picked;
    this.shelf.classList.toggle("choosing", picked !== null);
    for (const [at, card] of this.cards.entries()) card.ariaPressed = String(at === picked);
    for (const bin of this.bins) bin.firstElementChild.tabIndex = picked === null ? -1 : 0;
  }

  move(at, block) {
    this.pick(null);
    this.cards[at].focus({ preventScroll: true });
    if (!(block >= 0 && block < this.open) || block === this.blocks[at]) return;
    this.arrange(this.blocks.map((old, answer) => (answer === at ? block : old)));
    setText(this.root.lastElementChild, this.cards[at].ariaLabel);
    this.channel.send(this.blocks, false);
  }

  press(event, at) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key in ARROWS) this.move(at, this.blocks[at] + ARROWS[event.key]);
    else if (/^[1-9]$/.test(event.key)) this.move(at, Number(event.key) - 1);
    else if (event.key === "Escape") this.pick(null);
    else return;
    event.preventDefault();
  }

  /** Return the block under a pointer, or −1. */
  binAt({ clientX: x, clientY: y }) {
    return this.bins.findIndex((bin) => {
      const { left, right, top, bottom } = bin.getBoundingClientRect();
      return !bin.hidden && x >= left && x <= right && y >= top && y <= bottom;
    });
  }

  /** Follow a press on a card, which turns out to be a drag or a tap. */
  grab(start, at) {
    if (start.button || !start.isPrimary) return;
    const card = this.cards[at];
    let dragged = false;
    const light = (block) => {
      for (const [each, bin] of this.bins.entries()) bin.classList.toggle("over", each === block);
    };
    card.setPointerCapture(start.pointerId);
    card.onpointermove = (event) => {
      const [x, y] = [event.clientX - start.clientX, event.clientY - start.clientY];
      dragged ||= Math.hypot(x, y) > DRAG_PIXELS;
      if (!dragged) return;
      card.classList.add("held");
      card.style.translate = `${x}px ${y}px`;
      light(this.binAt(event));
    };
    card.onpointerup = card.onpointercancel = (event) => {
      card.onpointermove = card.onpointerup = card.onpointercancel = null;
      card.classList.remove("held");
      card.style.translate = "";
      light(-1);
      if (event.type === "pointercancel") return;
      if (dragged) this.move(at, this.binAt(event));
      else this.tap(at);
    };
  }

  /** A full block is mostly cards, so a tap on one of them means its block. */
  tap(at) {
    if (this.picked !== null && this.blocks[this.picked] !== this.blocks[at]) {
      this.move(this.picked, this.blocks[at]);
    } else this.pick(this.picked === at ? null : at);
  }
}

export const mount = mounting(Board);
