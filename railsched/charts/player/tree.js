// The repair's choices as a tree. The first way goes straight down and the second to the right,
// so nothing that has been drawn moves as the tree grows.

class ChoiceTree {
  constructor(open) {
    this.open = open;
    this.scroller = html("div", { class: "tree-scroller" });
    this.node = html("div", { class: "tree" }, html("b", {}, "Choices so far"), this.scroller);
  }

  // Where each try ends, by its step. The root is step 0.
  layOut(steps, upTo) {
    const spots = new Map([[0, { column: 0, depth: 0 }]]);
    let columns = 0;
    for (let index = 1; index <= upTo; index++) {
      const step = steps[index];
      if (step.node === index) {
        const from = spots.get(steps[step.fault].node), second = step.kind.endsWith("2");
        spots.set(index, { column: second ? ++columns : from.column, depth: from.depth + 1, from, way: second ? 2 : 1, failed: step.failed, index });
      } else if (step.fault === index || step.kind === "done") Object.assign(spots.get(step.node), { step, index });
    }
    return spots;
  }

  draw(data, steps, upTo) {
    if (!steps.slice(0, upTo + 1).some((step) => step.fault >= 0)) return null;
    const spots = this.layOut(steps, upTo), now = spots.get(steps[upTo].node), live = new Set();
    for (let spot = now; spot; spot = spot.from) live.add(spot);
    const x = (spot) => 34 + spot.column * 68, y = (spot) => 14 + spot.depth * 40, edges = [], nodes = [];
    for (const spot of [...spots.values()].filter((one, i) => live.has(one) || i >= spots.size - 150)) {
      const { from, step } = spot, state = live.has(spot) ? "live" : "left";
      if (from) {
        const name = from.step.kind === "meet" ? ["1st", "2nd"][spot.way - 1] : `M${spot.way}`;
        edges.push(svg("g", { class: `edge ${state}` },
          svg("path", { d: `M${x(from)},${y(from)} H${x(spot)} V${y(spot)}` }),
          svg("text", { x: x(spot) + 5, y: y(spot) - 15, class: "small" }, name)));
      }
      const kind = spot.failed ? "failed" : step?.kind ?? "held";
      const label = { failed: "✕", held: "✓", done: "✓ done", meet: "meet" }[kind] ?? shorten(data.orders[data.legs.order[step.legs[0]]], 7);
      const width = Math.max(26, label.length * 7 + 12);
      nodes.push(svg("g", { class: `choice ${kind} ${state}${spot === now ? " now" : ""}`, onclick: () => this.open(spot.index) },
        svg("title", {}, steps[spot.index].text),
        svg("rect", { x: x(spot) - width / 2, y: y(spot) - 11, width, height: 22, rx: 11 }),
        svg("text", { x: x(spot), y: y(spot) + 4.5, class: "small centred" }, label)));
    }
    const all = [...spots.values()], [width, height] = [extent(all.map(x))[1] + 36, extent(all.map(y))[1] + 14];
    const size = { viewBox: `0 0 ${width} ${height}`, width: `${width / 13}em`, height: `${height / 13}em` };
    this.scroller.replaceChildren(svg("svg", { ...size, role: "img", "aria-label": "The tree of choices" }, ...edges, ...nodes));
    queueMicrotask(() => {
      const { scroller } = this, zoom = scroller.firstChild.clientHeight / height;
      scroller.scrollTo((x(now) + 60) * zoom - scroller.clientWidth, (y(now) + 24) * zoom - scroller.clientHeight);
    });
    return this.node;
  }
}
