// Builds the page from nodes. Nothing is ever parsed as HTML, so an id is only ever text.

export const byId = (id) => document.getElementById(id);

/** `properties` are those of the element, such as `className` and `onclick`. */
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  fill(node, children);
  return node;
}

/** Lists are flattened, and whatever is `null`, `undefined` or `false` is left out. */
export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => (child ?? false) !== false));
}

/** Writing the same text again would still cost a layout, and be read out again. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export const paragraph = (...children) => element("p", {}, children);
export const aside = (...children) => element("p", { className: "quiet" }, children);
export const heading = (text) => element("h3", {}, text);
export const link = (text, onclick) => element("button", { className: "link", onclick }, text);

/** One line of a list: a link if it has an `href`, and a button if it has an `onclick`. */
export function row({ icon, title, detail, end, ...action }) {
  const tag = action.href ? "a" : action.onclick ? "button" : "div";
  const lines = element("div", {}, element("span", {}, title), element("small", {}, detail));
  return element(tag, { className: "row", ...action }, icon, lines, end);
}

/** Each row is its label and then its cells. One with no first cell is left out. */
export function table(rows, columns) {
  const header = (scope) => (text) => element("th", { scope }, text);
  const line = ([label, ...cells]) =>
    element(
      "tr",
      {},
      header("row")(label),
      cells.map((cell) => element("td", {}, cell)),
    );
  return element(
    "table",
    {},
    columns && element("tr", {}, element("td"), columns.map(header("col"))),
    rows.filter(([, first]) => first).map(line),
  );
}

export function cssColour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}
