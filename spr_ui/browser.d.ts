// What `make lint-js` must know beyond the standard. None of it reaches a browser.

/** Plotly's own script, which a page loads beside ours. */
declare var Plotly: any;
/** Node's, for the device program where there is no Web Crypto. */
declare function require(module: string): any;
declare module "node:crypto";

/** A figure as `spr_ui/charts` writes it. */
interface Figure {
  data: Record<string, any>[];
  layout: Record<string, any>;
}

/** The element that Plotly draws in, with its private parts and what we last drew there. */
interface PlotElement extends HTMLElement, Partial<Figure> {
  _fullLayout?: any;
  drawn?: { spec: Figure; look: object };
}

/** What `Plot.data` of pictures/parts.py sends. */
interface ChartData {
  name: string;
  file: string;
  title: string;
  caption: string;
  hint: string;
  spec: Figure;
  touch: "click" | "drag" | "";
  step: number;
  steers: string;
  zoom: boolean;
}

/** What a control reports. `_sent` of widgets/live.py reads it. */
interface Gesture {
  token: string;
  serial: number;
  value: unknown;
  moving: boolean;
  retries?: number;
}

// Our selectors find HTML, and the visitor's events start at elements.
interface ParentNode {
  querySelector<E extends Element = HTMLElement>(selectors: string): E | null;
}
interface UIEvent {
  readonly target: HTMLElement;
}
