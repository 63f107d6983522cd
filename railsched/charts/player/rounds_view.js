// Algorithm 2: y falling round by round, and what that costs in makespan.

class RoundsView {
  outline = [
    [["start"], "Send every train as soon as possible"],
    [["met", "cut"], "Set y to the maximum lateness, and look for a schedule below y"],
    [["impossible"], "There is none: the last schedule is optimal"],
  ];
  legend = [["sent", "● schedule found"], ["focus", "✕ no schedule"]];

  constructor(data, open) {
    Object.assign(this, { data, open });
    this.node = svg("svg", { class: "rounds", role: "img" });
  }

  steps() {
    return this.data.roundSentences.map((text, i) => {
      const kind = i ? this.data.rounds[i - 1].outcome : "start";
      return { text, kind, failed: kind === "impossible" };
    });
  }

  draw(place) {
    const { data } = this, { width, height } = this.node.getBoundingClientRect();
    const points = [{ ...data.first, name: "start", outcome: "met" }, ...data.rounds.map((round, i) => ({ ...round, name: round.own ? "yours" : String(i + 1) }))]
      .map((point, index) => ({ ...point, index, value: point.objective ?? point.y }));
    const padded = ([low, high]) => [low - ((high - low) * 0.1 || 1), high + ((high - low) * 0.12 || 1)];
    const values = padded(extent(points.map((point) => point.value)));
    const ends = padded(extent(points.filter((point) => point.outcome === "met").map((point) => point.makespan / data.scale)));
    const [left, split, top, bottom] = [70, width * 0.56, 34, height - 46];
    const along = (value, [low, high], from, to) => from + ((value - low) / (high - low)) * (to - from);
    const y = (value) => along(value, values, bottom, top);
    const byRound = (point) => along(point.index, [-0.5, points.length - 0.5], left, split - 20);
    const byEnd = (time) => along(time, ends, split + 20, width - 30);
    const text = (x, at, words, kind = "tick") => svg("text", { x, y: at, class: kind }, words);

    const marks = [
      text((left + split) / 2, 16, `${data.objectiveName}, by round`, "heading"), text((split + width) / 2, 16, "The trade-off", "heading"),
      text((left + split) / 2, height - 6, "Round (click one to open its steps)"), text((split + width) / 2, height - 6, "Last arrival (makespan)"),
    ];
    for (const tick of tickValues(...values, 6)) {
      for (const [x1, x2] of [[left, split - 20], [split + 20, width - 10]]) marks.push(svg("line", { x1, x2, y1: y(tick), y2: y(tick), class: "grid" }));
      marks.push(svg("text", { x: left - 8, y: y(tick), class: "row", "text-anchor": "end" }, numberText(tick)));
    }
    for (const tick of tickValues(...ends, 4, data.time)) marks.push(text(byEnd(tick), bottom + 18, timeText(data.time, tick, false)));
    for (const point of points) if (point.index % Math.ceil(points.length / 10) === 0) marks.push(text(byRound(point), bottom + 18, point.name));

    const shown = points.slice(0, place.step + 1), found = shown.filter((point) => point.outcome === "met");
    const panels = [[shown, byRound], [found, (point) => byEnd(point.makespan / data.scale)]];
    for (const [some, x] of panels) {
      marks.push(svg("polyline", { points: some.filter((point) => !point.own).map((point) => `${x(point)},${y(point.value)}`).join(" "), class: "trend" }));
      for (const point of some) {
        const current = point.index === place.step, sign = { impossible: "✕", cut: "?" }[point.outcome];
        const label = x === byRound ? (sign ? "below " : "") + numberText(point.value) : point.index ? `round ${point.name}` : "start";
        marks.push(svg("g", { class: `point ${point.outcome}`, onclick: () => point.index && this.open(point.index - 1) },
          svg("circle", { cx: x(point), cy: y(point.value), r: current ? 12 : points.length > 25 ? 4 : 9 }),
          sign ? text(x(point), y(point.value) + 5, sign, "sign") : null,
          current || points.length <= 7 ? text(x(point), y(point.value) - 18, label) : null));
      }
    }
    this.node.replaceChildren(...marks);
    const opener = html("button", { onclick: () => this.open(place.step - 1) }, "Open this round's repair steps");
    return { badge: null, aside: place.step ? opener : null };
  }
}
