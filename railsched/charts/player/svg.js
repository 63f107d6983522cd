// Small helpers for building pages. Text only ever goes in as text, never as markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== null && value !== undefined && value !== false) node.setAttribute(name, value);
  }
  node.append(...children.filter((child) => child !== null && child !== undefined));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const shorten = (text, most) => (text.length > most ? text.slice(0, most - 1) + "…" : text);

function extent(values) {
  let low = Infinity, high = -Infinity;
  for (const value of values) {
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return [low, high];
}

// A line, bent if asked, that ends in an arrowhead.
function arrow(x1, y1, x2, y2, kind, head = 8, bend = 0) {
  const [cx, cy] = [(x1 + x2) / 2, (y1 + y2) / 2 - bend];
  const angle = Math.atan2(y2 - cy, x2 - cx);
  const wing = (turn) => `${x2 - head * Math.cos(angle + turn)},${y2 - head * Math.sin(angle + turn)}`;
  return svg("g", { class: kind },
    svg("path", { d: `M${x1},${y1} Q${cx},${cy} ${x2},${y2}`, fill: "none" }),
    svg("polygon", { points: `${x2},${y2} ${wing(0.45)} ${wing(-0.45)}` }));
}
