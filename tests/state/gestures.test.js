// The order of gestures, with no browser: channel.js and control.js against a pretended Streamlit.
import assert from "node:assert/strict";
import { afterEach, beforeEach, test } from "node:test";

const app = { dataset: {} };
let onRunChange;
/** A clock that only `wait` moves. */
let now = 0;
const timers = new Set();
Object.assign(globalThis, {
  document: { querySelector: () => app },
  location: { pathname: "/" },
  setTimeout(callback, delay = 0) {
    const timer = { callback, due: now + delay };
    timers.add(timer);
    return timer;
  },
  clearTimeout: (timer) => timers.delete(timer),
  MutationObserver: class {
    constructor(callback) {
      onRunChange = callback;
    }
    observe() {}
  },
});
const { anyBusy } = await import("../../spr_ui/widgets/assets/channel.js");
const { Control } = await import("../../spr_ui/widgets/assets/control.js");

/** What reached the server, in order. */
let reports;
let controls;

class Knob extends Control {
  root = { isConnected: true, classList: new Set() };

  constructor(name) {
    super();
    this.root.classList.remove = this.root.classList.delete;
    this.name = name;
    controls.push(this);
    this.mount(null);
  }

  mount(heard, token = "first") {
    this.update({ token, heard }, (gesture) => reports.push({ ...gesture, name: this.name }));
  }

  show() {
    this.showsTheServersWord = true;
  }
}

async function wait(milliseconds) {
  for (let passed = 0; passed < milliseconds; passed += 10) {
    now += 10;
    for (const timer of [...timers]) if (timer.due <= now && timers.delete(timer)) timer.callback();
    await new Promise(setImmediate);
  }
}

function setRunning(isRunning) {
  app.dataset.testScriptState = isRunning ? "running" : "notRunning";
  onRunChange();
}

/** Run the page once, and have it answer the last gesture that a control has reported. */
async function answer(knob) {
  await wait(20);
  setRunning(true);
  knob.mount(reports.findLast(({ name }) => name === knob.name).serial);
  setRunning(false);
  await wait(20);
}

const sent = () => reports.map(({ value, moving }) => (moving ? `${value}…` : value));

beforeEach(() => {
  [reports, controls, app.dataset, location.pathname] = [[], [], {}, "/"];
});

afterEach(async () => {
  for (const control of controls) control.channel.forget();
  await wait(50);
  timers.clear();
});

test("a drag has one request in flight, and then sends only its latest position", async () => {
  const knob = new Knob("a");
  for (const value of [1, 2, 3]) knob.hold(value);
  await wait(100);
  assert.deepEqual(sent(), ["1…"]);
  await answer(knob);
  assert.deepEqual(sent(), ["1…", "3…"]);
});

test("a release does not wait, and no position is sent after it", async () => {
  const knob = new Knob("a");
  for (const value of [1, 2, 3]) knob.hold(value);
  knob.release();
  await answer(knob);
  await wait(5000);
  assert.deepEqual(sent(), ["1…", 3]);
  assert.ok(reports[1].serial > reports[0].serial);
  assert.ok(knob.showsTheServersWord && !anyBusy());
});

test("an answer to an earlier gesture does not end the wait for a later one", async () => {
  const knob = new Knob("a");
  knob.hold(1);
  knob.hold(2);
  knob.release();
  await wait(20);
  knob.mount(reports[0].serial);
  assert.ok(anyBusy() && !knob.showsTheServersWord);
});

test("two controls report in the order of their gestures, in separate tasks", async () => {
  const [first, second] = [new Knob("a"), new Knob("b")];
  second.channel.send(1, false);
  first.channel.send(2, false);
  assert.deepEqual(sent(), [1]);
  await wait(20);
  assert.deepEqual(sent(), [1, 2]);
});

test("a lost gesture is sent twice more under its own serial, but not during a run", async () => {
  const knob = new Knob("a");
  knob.channel.send(1, false);
  setRunning(true);
  await wait(5000);
  assert.deepEqual(sent(), [1]);
  setRunning(false);
  await wait(10_000);
  assert.deepEqual(sent(), [1, 1, 1]);
  assert.equal(new Set(reports.map(({ serial }) => serial)).size, 1);
  assert.ok(!anyBusy());
});

test("a gesture is never sent again on another page", async () => {
  new Knob("a").channel.send(1, false);
  location.pathname = "/geometry";
  await wait(5000);
  assert.deepEqual([sent(), anyBusy()], [[1], false]);
});

test("a new session is told the gesture that the old one never answered", async () => {
  const knob = new Knob("a");
  knob.channel.send(1, false);
  await wait(20);
  knob.mount(null, "second");
  assert.deepEqual(
    reports.map(({ token }) => token),
    ["first", "second"],
  );
});

test("a gesture that waits for its picture gives way to a later one", async () => {
  const knob = new Knob("a");
  let draw;
  knob.channel.send(1, false, new Promise((done) => (draw = done)));
  knob.channel.send(2, false);
  draw();
  await wait(20);
  assert.deepEqual(sent(), [2]);
});

test("a move through history takes a drag back, which is never sent with the new token", async () => {
  const knob = new Knob("a");
  knob.hold(1);
  knob.hold(2);
  knob.abandon();
  knob.release();
  assert.ok(knob.showsTheServersWord);
  knob.mount(null, "second");
  await wait(5000);
  assert.deepEqual([sent(), reports[0].token, anyBusy()], [["1…"], "first", false]);
});

test("a gesture that is made just after a move through history is sent again", async () => {
  const knob = new Knob("a");
  knob.abandon();
  knob.channel.send(1, false);
  await wait(20);
  knob.mount(null, "second");
  assert.deepEqual([sent(), reports[1].token], [[1, 1], "second"]);
});

test("a gesture is not carried to another page", async () => {
  const knob = new Knob("a");
  knob.channel.send(1, false);
  await wait(20);
  location.pathname = "/geometry";
  knob.mount(null, "second");
  assert.deepEqual([sent(), anyBusy()], [[1], false]);
});
