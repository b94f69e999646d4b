/** An element. Children are nodes or text, never markup, so what people type stays text. */
export function h(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  if (classes.length) element.className = classes.join(" ");
  for (const [key, value] of Object.entries(properties)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (value || value === 0) element.setAttribute(key, value === true ? "" : value);
  }
  return fill(element, ...children);
}

/** Replace an element's children. Lists are flattened; false, null and undefined are left out. */
export function fill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) if (child || child === 0) element.append(child);
  return element;
}

/** Setting an attribute to what it already is still has its styles worked out again. */
export function setIfOther(element, name, value) {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

export const button = (label, onclick, properties = {}) => h("button", { type: "button", onclick, ...properties }, label);
export const labelled = (label, control) => h("label.field", {}, h("span", {}, label), control);
export const notice = (kind, ...content) => h(`p.notice.${kind}`, {}, ...content);

export function select(options, value, properties = {}) {
  const element = h("select", properties, options.map(([code, label]) => new Option(label, code)));
  element.value = value ?? "";
  return element;
}

export const grouped = new Intl.NumberFormat("en").format;

export function counted(count, noun) {
  return `${grouped(count)} ${noun}${count === 1 || noun.endsWith("fish") ? "" : "s"}`;
}
