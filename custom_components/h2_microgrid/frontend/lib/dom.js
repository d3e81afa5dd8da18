// A very small virtual DOM. Nothing here parses HTML, so users' names always stay text, and
// elements are kept between renders, so focus, open details and animations survive.

const SVG = "http://www.w3.org/2000/svg";
const rendered = new WeakMap();

/**
 * Describes an element: h("button.primary", { onclick, ".disabled": true }, "Text").
 * Props are attributes, but for `on…` (listeners), `.name` (properties) and `key` (identity).
 */
export function h(selector, props, ...children) {
  const [tag, ...classes] = selector.split(".");
  const hasProps = props?.constructor === Object && !props.isElement;
  const own = hasProps ? props : {};
  const names = [...classes, own.class].filter(Boolean).join(" ");
  return {
    isElement: true,
    selector,
    tag,
    props: names ? { ...own, class: names } : own,
    children: hasProps ? children : [props, ...children],
  };
}

export const icon = (name) => h("ha-icon", { icon: name, "aria-hidden": "true" });

export const note = (tone, name, text) => h("p.note", { class: tone }, icon(name), h("span", text));

/** Makes the children of `parent` match the descriptions. */
export function render(parent, ...descriptions) {
  const wanted = descriptions.flat(Infinity).filter((item) => item || item === 0);
  const unused = [...parent.childNodes];
  const nodes = wanted.map((description) => {
    const found = unused.findIndex((node) => fits(node, description));
    return found < 0 ? create(parent, description) : unused.splice(found, 1)[0];
  });
  for (const node of unused) node.remove();
  nodes.forEach((node, index) => {
    update(node, wanted[index]);
    const there = parent.childNodes[index];
    if (there !== node) parent.insertBefore(node, there ?? null);
  });
}

function fits(node, description) {
  if (!description.isElement) return node.nodeType === Node.TEXT_NODE;
  const before = rendered.get(node);
  return before?.selector === description.selector && before.props.key === description.props.key;
}

function create(parent, description) {
  if (!description.isElement) return document.createTextNode("");
  return description.tag === "svg" || parent.namespaceURI === SVG
    ? document.createElementNS(SVG, description.tag)
    : document.createElement(description.tag);
}

function update(node, description) {
  if (!description.isElement) {
    if (node.data !== String(description)) node.data = description;
    return;
  }
  // Children first: a select can only take the value of an option that it has.
  render(node, description.children);
  const before = rendered.get(node)?.props ?? {};
  for (const name of Object.keys({ ...before, ...description.props })) {
    const value = description.props[name];
    if (name.startsWith(".")) {
      if (node[name.slice(1)] !== value) node[name.slice(1)] = value;
    } else if (name === "key" || value === before[name]) {
      // Nothing to write.
    } else if (name.startsWith("on")) {
      node[name] = value ?? null;
    } else if (value === undefined || value === null || value === false) {
      node.removeAttribute(name);
    } else {
      node.setAttribute(name, value === true ? "" : value);
    }
  }
  rendered.set(node, description);
}
