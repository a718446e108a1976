// Labelled numbers that can follow the hand.
import { build, mounting, setText } from "./parts.js";

const ROW = `<div><dt><span></span><button class="spr-help" type="button">?</button>
  <span class="spr-tip" role="tooltip"></span></dt><dd></dd></div>`;

class Figures {
  root = build('<dl class="spr-figures"></dl>');

  update(data) {
    this.data = data;
  }

  /** @param {{figures: string[][]}} picture */
  show({ figures }) {
    figures.forEach(([label, text, meaning, detail], at) => {
      const row = this.root.children[at] ?? this.root.appendChild(build(ROW));
      setText(row.querySelector("span"), label);
      setText(row.querySelector(".spr-tip"), meaning);
      setText(row.querySelector("dd"), text);
      row.querySelector("dd").title = detail;
      row.querySelector("button").ariaLabel = `${label}: ${meaning}`;
    });
  }
}

export const mount = mounting(Figures);
