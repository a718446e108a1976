// Streamlit sends this file with every live part, so it only loads the module that does the work.
const modules = new Map();

/** Hold a part's place with its words, until its module has arrived. live.css draws the rest. */
function placeholder({ module, text, label, title, value, spec }) {
  const element = document.createElement("div");
  element.className = `spr-waiting ${module.match(/([\w-]+)\.js$/)[1]}`;
  element.textContent = text ?? label ?? title ?? "";
  element.dataset.value = value?.toLocaleString("en") ?? "";
  element.style.setProperty("--height", `${spec?.layout.height ?? 300}px`);
  return element;
}

export default async function ({ data, parentElement, setStateValue }) {
  const sent = JSON.parse(new TextDecoder().decode(data));
  // The address that the page was loaded from. Later ones may lack a base path's last slash.
  const site = performance.getEntriesByType("navigation")[0].name;
  sent.site = site;
  sent.plotly = new URL(sent.plotly, site).href;
  if (!parentElement.querySelector('[class^="spr-"]')) parentElement.append(placeholder(sent));
  // A mark for live.css. Asking with :has() would restyle the page at each change within a chart.
  parentElement.closest('[class*="st-key-live-"]')?.setAttribute("data-mounted", "");
  if (!modules.has(sent.module)) modules.set(sent.module, import(new URL(sent.module, site).href));
  const { mount } = await modules.get(sent.module);
  parentElement.querySelector(".spr-waiting")?.remove();
  return mount(parentElement, sent, (gesture) => setStateValue("gesture", gesture));
}
