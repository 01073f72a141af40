// Elements are only ever built from text nodes, so no name or message can become markup.
/** @typedef {Node | string | false | null | undefined} Child */

/** @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Record<string, unknown>} [attributes] @param {Child[]} children */
export function h(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Record<string, unknown>} [attributes] @param {Child[]} children */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @template {Element} E
 * @param {E} element @param {Record<string, unknown>} attributes @param {Child[]} children */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    } else if (value !== false) {
      element.setAttribute(name, String(value));
    }
  }
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

/** Most of what is looked up by id is a control, so it has the type of one.
 * @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return /** @type {HTMLInputElement} */ (element);
}

/** @param {string} label @param {() => unknown} onclick @param {Record<string, unknown>} [more] */
export function button(label, onclick, more = {}) {
  return h("button", { type: "button", onclick, ...more }, label);
}

/** @type {WeakMap<Element, Map<string, Element>>} */
const rowsOf = new WeakMap();

/** Show a row for each item, and keep the rows that look the same, with their focus.
 * @template Item
 * @param {Element} list @param {Item[]} items @param {(item: Item) => Element} render */
export function showRows(list, items, render) {
  const [old, rows] = [rowsOf.get(list) ?? new Map(), new Map()];
  const focused = list.contains(document.activeElement) && document.activeElement;
  for (const item of items) {
    const key = JSON.stringify(item);
    rows.set(key, old.get(key) ?? render(item));
  }
  for (const [key, row] of old) if (!rows.has(key)) row.remove();
  let next = list.firstElementChild;
  for (const row of rows.values()) {
    if (row === next) next = row.nextElementSibling;
    else list.insertBefore(row, next);
  }
  rowsOf.set(list, rows);
  const key = focused instanceof HTMLElement && focused.dataset.key;
  if (key && document.activeElement !== focused) {
    const heir = list.querySelector(`[data-key="${CSS.escape(key)}"]`);
    if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
  }
}

/** @param {string} name */
export function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** A robot's initial in a ring of its colour. @param {string} name @param {string} tint */
export function token(name, tint) {
  const element = h("span", { class: "token", "aria-hidden": true }, initial(name));
  element.style.setProperty("--robot", tint);
  return element;
}

/** @param {string} name */
export function initial(name) {
  return ([...name][0] ?? "R").toUpperCase();
}
