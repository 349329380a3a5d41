// Builds elements. A string always becomes a text node, so nothing that a user wrote is read as markup.

const present = (children) => children.flat(Infinity).filter((child) => child != null && child !== false && child !== "");

function build(create, selector, children) {
  const [tag, ...classes] = selector.split(".");
  const element = create(tag);
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.classList.add(...classes);
  return fill(element, children);
}

/** h("p.note", {attributes}, ...children). Children may be nested lists; null and false are left out. */
export const h = (selector, ...children) => build((tag) => document.createElement(tag), selector, children);

export const svg = (selector, ...children) =>
  build((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag), selector, children);

export function fill(element, ...children) {
  element.replaceChildren();
  for (const child of present(children)) element.append(child);
  return element;
}

export const link = (href, text, look = "") => h(`a${look}`, { href }, text);
export const button = (text, onclick, look = "") => h(`button${look}`, { type: "button", onclick }, text);

let ids = 0;
export const newId = () => `id-${++ids}`;

export function focusOn(element) {
  if (element.tabIndex < 0) element.tabIndex = -1;
  element.focus({ preventScroll: true });
}

export function jumpTo(element) {
  element.scrollIntoView();
  focusOn(element);
}

export const section = (id, title, ...content) =>
  h("section.card", { id, "aria-labelledby": `${id}-title` }, h("h2", { id: `${id}-title` }, title), content);

/** Builds the current page again. */
export const reload = () => dispatchEvent(new Event("hashchange"));
