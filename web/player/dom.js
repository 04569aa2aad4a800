// Making elements. Strings become text nodes, so nothing in a microprogram is read as markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} Made
 * @param {Made} made
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function filled(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | Attributes} attributes or else its classes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const given = typeof attributes === "string" ? { class: attributes } : attributes;
  return filled(document.createElement(tag), given, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Call `resized` in the frame after each change of an element's size, so that it may change sizes.
 * @param {Element} watched
 * @param {() => void} resized
 */
export function onResize(watched, resized) {
  new ResizeObserver(() => requestAnimationFrame(resized)).observe(watched);
}

/**
 * Give `parent` these children, but keep each old one that is equal to the new one in its place,
 * since the browser need not lay that out again.
 * @param {Element} parent
 * @param {Element[]} children
 * @param {(child: Element) => boolean} isRenewed whether it replaces an equal one too
 */
export function update(parent, children, isRenewed = () => false) {
  const old = [...parent.children];
  if (old.length !== children.length) return parent.replaceChildren(...children);
  for (const [index, child] of children.entries()) {
    if (isRenewed(child) || !child.isEqualNode(old[index])) old[index].replaceWith(child);
  }
}
