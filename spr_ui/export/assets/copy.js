// Stands in for the server: answers the dashboard's own slider with pictures solved ahead of time.
import { mount as mountChart } from "./chart.js";
import { mount as mountFigures } from "./figures.js";
import { giveUp, startPlotly, unpack } from "./packs.js";
import { build, copyText, parts, setText } from "./parts.js";
import { patched } from "./preview.js";
import { mount as mountSentence } from "./sentence.js";
import { mount as mountSlider } from "./slider.js";

const SLIDER = { name: "epsilon", label: "Privacy ε", stops: [], unit: "", live: true, play: true };
const HELP = "Smaller is more private. Drag the slider, or press play.";
const find = (id) => document.getElementById(id);
const selects = [...find("choices").querySelectorAll("select")];
// Plotly is compiled while the pictures are unpacked.
const plotly = startPlotly("plotly");
/** @type {Map<string, object>} The sets of pictures that have been loaded, by name. */
const sets = new Map();
/** The set on screen, the choices that it belongs to, and its ε. */
let current = null;
let heard = null;
let turn = 0;

async function load(choices) {
  const name = ["pictures", ...choices.map(([, value]) => value)].join("-").replace(/\W/g, "-");
  if (!sets.has(name)) {
    const set = await (await unpack(name)).json();
    let last = null;
    const pictures = set.pictures.map(([epsilon, patch]) => {
      last = patched(last, patch);
      return [epsilon, last];
    });
    sets.set(name, { ...set, opening: pictures[0][0], pictures: new Map(pictures) });
  }
  return sets.get(name);
}

function nearest({ pictures }, wanted) {
  const distance = (epsilon) => Math.abs(epsilon - wanted);
  return [...pictures.keys()].reduce((a, b) => (distance(b) < distance(a) ? b : a));
}

/** Write HTML from html_text.py, which has escaped all users' text. */
function setHtml(element, html) {
  if (element.written !== html) Object.assign(element, { written: html, innerHTML: html });
}

/** Return the element of a part. One that page.html lacks is added at the end of a section. */
function placeFor(name, section) {
  const markup = `<div id="${name}" class="st-key-live-${name}" data-mounted>`;
  if (!find(name)) find(section).append(build(markup));
  return find(name);
}

function showChart(name, shown) {
  if (parts.get(name)?.data.title === shown.title) return parts.get(name).show(shown);
  const place = placeFor(name, "more-charts");
  const hand = name === "plot-curve" ? { steers: "epsilon", hint: "click to set ε" } : { hint: "" };
  mountChart(place, { ...shown, ...hand, name, plotly, zoom: false, file: name.slice(5) });
}

function show() {
  const { set, epsilon } = current;
  const { heading, figures, epsilon: slider, ...rest } = set.pictures.get(epsilon);
  setText(document.querySelector("h1"), heading.text);
  mountFigures(find("figures"), { ...figures, name: "figures" });
  const data = { ...SLIDER, ...set.slider, ...slider, help: HELP, value: epsilon, heard };
  mountSlider(find("epsilon"), data, answer);
  setText(find("reset"), `Back to ε = ${set.opening}`);
  find("reset").toggleAttribute("disabled", epsilon === set.opening);
  for (const [name, shown] of Object.entries(rest)) {
    if (shown.spec) showChart(name, shown);
    if ("text" in shown) mountSentence(placeFor(name, "sentences"), { ...shown, name });
    if (shown.html) setHtml(find(name), shown.html);
  }
}

/** Return the query without the dashboard's parameters. A host may need the others. */
function kept() {
  const query = new URLSearchParams(location.search);
  for (const name of current.set.names) query.delete(name);
  return String(query) && `?${query}`;
}

/** Keep the state in the fragment, under the names that the dashboard's links use. */
function writeAddress() {
  const state = [...current.choices, ["eps", current.epsilon]];
  const fragment = state.map(([name, value]) => `${name}=${value}`).join("&");
  history.replaceState(null, "", new URL(`#${fragment}`, location.href.split(/[?#]/)[0] + kept()));
}

/** Answer a gesture at the next frame. The slider sends its latest only after that. */
function answer({ serial, value, moving }) {
  requestAnimationFrame(() => {
    heard = serial;
    current.epsilon = nearest(current.set, value);
    setText(find("problem"), "");
    show();
    if (!moving) writeAddress();
  });
}

/** Return the link's parameters. A fragment's replace those of a query. */
const asked = () =>
  new Map([location.search, location.hash].flatMap((t) => [...new URLSearchParams(t.slice(1))]));

/** Name what the link asks for that would change the result, and that these pictures lack. */
function unshown({ names, link }) {
  const own = ["eps", ...selects.map(({ name }) => name)];
  const differs = ([name, text]) => names.includes(name) && text !== (link[name] ?? "");
  const others = [...asked()].filter(differs).filter(([name]) => !own.includes(name));
  if (!others.length) return [];
  const listed = others.map(([name]) => `“${name}”`).join(", ");
  return [`This page was solved ahead of time, so it does not show the link's ${listed}.`];
}

/** Show the set that the menus name, at an ε if one is given. The latest call wins. */
async function open(wanted, problems = []) {
  const choices = selects.map(({ name, value }) => [name, value]).filter(([, value]) => value);
  const mine = ++turn;
  document.body.ariaBusy = "true";
  const set = await load(choices).catch(() => null);
  if (!(set || selects.length)) giveUp(new Error("This file is damaged, or was cut short."));
  if (mine !== turn) return;
  document.body.ariaBusy = "false";
  if (set) {
    const epsilon = nearest(set, wanted ?? current?.epsilon ?? set.opening);
    if (wanted !== undefined && wanted !== epsilon) {
      problems.push(`This page has no picture for that ε, so it shows ε = ${epsilon}.`);
    }
    problems.push(...unshown(set));
    current = { set, choices, epsilon };
    document.title = `${set.title} · Sort, Partition, Randomize`;
    setHtml(find("introduction"), set.introduction);
    show();
  } else {
    problems.push("The pictures did not load. Check the connection, and try again.");
    for (const select of selects) select.value = new Map(current?.choices).get(select.name) ?? "";
  }
  setText(find("problem"), problems.join(" "));
}

function readAddress() {
  const link = asked();
  const problems = [];
  for (const select of selects) {
    const value = link.get(select.name) ?? select.options[0].value;
    const place = [...select.options].findIndex((option) => option.value === value);
    if (place < 0) problems.push(`This page does not offer ${select.name}=${value}.`);
    select.selectedIndex = Math.max(place, 0);
  }
  open(link.has("eps") ? Number(link.get("eps")) : current?.set.opening, problems);
}

/** Draw the charts again at once, since a browser prints before it reports their new size. */
function restyle(isPrinting) {
  document.documentElement.classList.toggle("printing", isPrinting);
  for (const part of parts.values()) part.restyle?.();
}

find("choices").onchange = () => open().then(() => current && writeAddress());
find("reset").onclick = () => {
  parts.get("epsilon").pause();
  parts.get("epsilon").hold(current.set.opening);
  parts.get("epsilon").release();
};
find("link").hidden = !location.protocol.startsWith("http");
find("link").onclick = async ({ target }) => {
  writeAddress();
  setText(target, (await copyText(location.href, target)) ? "Copied" : "Could not copy");
  setTimeout(() => setText(target, "Copy link"), 2500);
};
addEventListener("hashchange", readAddress);
addEventListener("beforeprint", () => restyle(true));
addEventListener("afterprint", () => restyle(false));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () =>
  restyle(document.documentElement.classList.contains("printing")),
);
readAddress();
document.documentElement.toggleAttribute("data-started", true);
