// During a drag, a chart that is out of view waits, so that those in view follow the hand sooner.
const PAUSE = 600; // milliseconds without a new picture, after which it is drawn anyway
/** @type {Set<() => void>} */
const waiting = new Set();
let isPressed = false;
let timer = 0;

function catchUp() {
  const due = [...waiting];
  waiting.clear();
  for (const draw of due) draw();
}

addEventListener("pointerdown", () => (isPressed = true), { capture: true });
for (const type of ["pointerup", "pointercancel"]) {
  const letGo = () => {
    isPressed = false;
    setTimeout(catchUp); // after the control has sent its last value
  };
  addEventListener(type, letGo, { capture: true });
}

/**
 * Return a function that draws, at once if it can be seen or no pointer is down.
 * @param {Element} box
 * @param {() => void} draw
 */
export function whenItMatters(box, draw) {
  let isSeen = true;
  new IntersectionObserver((entries) => {
    isSeen = entries.at(-1)?.isIntersecting ?? true;
    if (isSeen && waiting.delete(draw)) draw();
  }).observe(box);
  return () => {
    waiting.delete(draw);
    if (isSeen || !isPressed) return draw();
    waiting.add(draw);
    clearTimeout(timer);
    timer = setTimeout(catchUp, PAUSE);
  };
}
