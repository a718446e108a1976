// The controls that are the browser's own: menus, radio buttons, boxes, switches and buttons.
import { within } from "./drawing.js";
import { build, same, setText } from "./parts.js";

/**
 * @typedef {import("./drawing.js").Kind} Kind
 * @typedef {import("./drawing.js").Part} Part
 */

let count = 0;

/** A control's label, help and refusal, and whether the view has caught up with its gesture. */
class Field {
  id = `field-${++count}`;
  sent = 0;

  /**
   * @param {Part} part
   * @param {import("./drawing.js").Host} host
   * @param {string} markup The control, with ID for its id.
   */
  constructor({ name = "", kind }, host, markup) {
    const { id } = this;
    const control = markup.replace("ID", `id="${id}" aria-describedby="${id}-help ${id}-refusal"`);
    this.root = build(`<div class="field ${kind}">
      <div class="label"><label id="${id}-label" for="${id}"></label>
        <button class="spr-help" type="button">?</button>
        <span class="spr-tip" id="${id}-help" role="tooltip"></span></div>
      ${control}<p id="${id}-refusal" class="alert error" role="alert"></p></div>`);
    this.root.dataset.control = name;
    this.control = within(this.root, `#${id}`);
    this.name = name;
    this.host = host;
  }

  /** @param {unknown} value */
  send(value) {
    this.sent = ++count;
    this.host.edit(this.name, { serial: this.sent, value });
  }

  get isAnswered() {
    return this.sent <= (this.host.heard.get(this.name) ?? 0);
  }

  /** @param {Part} part */
  label({ label, help, width, hideLabel }) {
    const { root } = this;
    setText(within(root, "label"), label);
    setText(within(root, ".spr-tip"), help);
    setText(within(root, ":scope > p"), this.host.refusals.get(this.name) ?? "");
    Object.assign(within(root, ".spr-help"), { hidden: !help, ariaLabel: `Help for ${label}` });
    root.classList.toggle("unlabelled", hideLabel);
    root.style.flex = width ? `0 0 ${width}px` : "";
    this.control.ariaInvalid = String(this.host.refusals.has(this.name));
  }
}

/** @type {Kind} */
function menu(first, host) {
  const field = new Field(first, host, "<select ID></select>");
  const select = field.control;
  /** @type {string[][]} */
  let listed = [];
  select.onchange = () => field.send(select.value);
  return {
    root: field.root,
    update(part) {
      field.label(part);
      if (!same(listed, part.options)) {
        listed = part.options;
        select.replaceChildren(...listed.map(([value, title]) => new Option(title, value)));
      }
      if (field.isAnswered) select.selectedIndex = listed.findIndex(([v]) => v === part.value);
    },
  };
}

/** @type {Kind} */
function radios(first, host) {
  const field = new Field(first, host, `<div ID role="radiogroup" class="${first.style}"></div>`);
  const group = field.control;
  /** @type {string[][]} */
  let listed = [];
  const option = (/** @type {string[]} */ [value, title]) => {
    const label = build(`<label><input type="radio" name="${field.id}"><span></span></label>`);
    Object.assign(within(label, "input"), { value, onchange: () => field.send(value) });
    setText(within(label, "span"), title);
    return label;
  };
  group.setAttribute("aria-labelledby", `${field.id}-label`);
  return {
    root: field.root,
    update(part) {
      field.label(part);
      if (!same(listed, part.options)) {
        listed = part.options;
        group.replaceChildren(...listed.map(option));
      }
      if (!field.isAnswered) return;
      for (const input of group.querySelectorAll("input"))
        input.checked = input.value === part.value;
    },
  };
}

/** @type {Kind} */
function box(first, host) {
  const tag = first.lines > 1 ? "textarea" : "input";
  const field = new Field(
    first,
    host,
    `<${tag} ID autocomplete="off" spellcheck="false"></${tag}>`,
  );
  const input = field.control;
  let [isDraft, value] = [false, first.value];
  const finish = () => {
    if (isDraft) field.send(input.value);
    isDraft = false;
  };
  Object.assign(input, { rows: first.lines, inputMode: first.numeric ? "decimal" : "text" });
  input.oninput = () => {
    isDraft = true;
  };
  input.onfocus = () => first.numeric && input.select();
  input.onblur = finish;
  input.onkeydown = (/** @type {KeyboardEvent} */ { key, ctrlKey, metaKey }) => {
    if (key === "Enter" && (tag === "input" || ctrlKey || metaKey)) finish();
  };
  return {
    root: field.root,
    update(part) {
      // Text that was refused stays, until the value moves by other means.
      if (part.value !== value) host.refusals.delete(field.name);
      value = part.value;
      field.label(part);
      input.placeholder = part.placeholder;
      const isFree = field.isAnswered && !isDraft && !host.refusals.has(field.name);
      if (isFree && input.value !== value) input.value = value;
    },
  };
}

/** @type {Kind} */
function toggle(first, host) {
  const field = new Field(first, host, '<input ID type="checkbox" role="switch">');
  field.control.onchange = () => field.send(field.control.checked);
  return {
    root: field.root,
    update(part) {
      field.label(part);
      if (field.isAnswered) field.control.checked = part.value;
    },
  };
}

/** @type {Kind} */
function button(first, host) {
  const field = new Field(first, host, `<button ID type="button" class="${first.style}"></button>`);
  field.control.onclick = () => field.send(true);
  within(field.root, ".label").hidden = true;
  within(field.root, "label").removeAttribute("for"); // an empty label would leave it nameless
  return {
    root: field.root,
    update(part) {
      field.label({ ...part, label: "" });
      setText(field.control, part.label);
      Object.assign(field.control, { disabled: part.disabled, title: part.help });
    },
  };
}

/** @type {Kind} */
function files(first, host) {
  const field = new Field(first, host, '<input ID type="file" multiple>');
  const { root, control } = field;
  control.onchange = () => {
    if (control.files.length) host.read([...control.files]);
    control.value = ""; // so that a file which was mended can be chosen again
  };
  return { root, update: (part) => field.label(part) };
}

export const INPUT_KINDS = { menu, radios, box, toggle, button, files };
