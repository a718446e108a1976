// Watches the explorer from inside the page, frame by frame, for benchmarks/browser.py.
(() => {
  const NAMES = ["partition", "heatmap", "curve", "joint-range"];
  const plotOf = (name) => document.querySelector(`.st-key-chart-${name} .js-plotly-plot`);
  const isDrawn = (name) => Boolean(plotOf(name)?.querySelector(".cartesianlayer .trace, .hm"));
  const watch = { pictures: [], blank: [], released: 0, first: 0 };
  window.watch = watch;

  // A picture counts when the sentence and the curve's dot agree on ε, and something has changed.
  function look() {
    const missing = NAMES.filter((name) => !isDrawn(name));
    if (watch.first) watch.blank = [...new Set([...watch.blank, ...missing])];
    if (missing.length) return;
    watch.first ||= performance.now();
    const epsilon = Number(document.querySelector("h1").textContent.match(/ε = ([\d.]+)/)?.[1]);
    const dot = plotOf("curve").data.at(-1);
    const last = watch.pictures.at(-1);
    if (dot.x[0] === epsilon && (last?.epsilon !== epsilon || last.value !== dot.y[0])) {
      watch.pictures.push({ time: performance.now(), epsilon, value: dot.y[0] });
    }
  }

  // A message posted during a frame is read just after that frame is painted.
  const painted = new MessageChannel();
  painted.port1.onmessage = look;
  function eachFrame() {
    painted.port2.postMessage(null);
    requestAnimationFrame(eachFrame);
  }
  eachFrame();
  addEventListener("pointerup", (event) => (watch.released = event.timeStamp), true);
})();
