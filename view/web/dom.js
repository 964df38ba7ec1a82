// Builds elements. A string always becomes text, so an id is never markup.

/** @typedef {Node | string | false | undefined} Child */
/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return furnish(document.createElement(tag), attributes, children);
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return furnish(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/**
 * @param {string} label For those who cannot see it.
 * @param {number} width
 * @param {number} height
 * @param {(Child | Child[])[]} children
 */
export function chart(label, width, height, ...children) {
  const viewBox = `0 0 ${width} ${height}`;
  return svg('svg', {class: 'chart', role: 'img', 'aria-label': label, viewBox}, ...children);
}

/**
 * @param {string} text
 * @param {() => void} act
 * @param {Attributes} attributes
 */
export function button(text, act, attributes = {}) {
  const element = html('button', {type: 'button', ...attributes}, text);
  element.addEventListener('click', act);
  return element;
}

/**
 * @param {string[]} headings
 * @param {(Child | Child[])[][]} rows
 */
export function table(headings, rows) {
  return html('table', {},
    html('tr', {}, headings.map((heading) => html('th', {}, heading))),
    rows.map((row) => html('tr', {}, row.map((cell) => html('td', {}, cell)))));
}

/** @param {Child[]} text */
export function note(...text) {
  return html('p', {class: 'note'}, text);
}

/**
 * Also names the browser's tab.
 * @param {string} title
 * @param {Child[]} rest
 */
export function pageHeader(title, ...rest) {
  document.title = `${title} · Recourse`;
  return html('header', {}, html('p', {class: 'brand'}, 'Recourse'), html('h1', {}, title), rest);
}
