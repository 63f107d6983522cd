// The time–distance diagram: a route's stations from top to bottom, a line for each train.

class TimeDistance extends Frame {
  arrange() {
    const { stations } = this.data;
    this.height = Math.max(this.room, 24 * stations.length);
    this.left = this.narrow ? 0 : Math.min(extent(stations.map(({ name }) => this.textWidth(name)))[1] + 16, this.width / 4);
    // Every link gets some room, or the names of close stations would overlap.
    const [top, least] = [this.narrow ? 20 : 10, 18], spare = this.height - top - 10 - least * (stations.length - 1);
    this.levels = new Map(stations.map(({ name, share }, i) => [name, top + i * least + share * spare]));
    this.rows = new Map(this.data.rows.map((row) => [row.track, row.ends.map((end) => this.levels.get(end))]));
  }

  backdrop() {
    const width = this.width - this.left - RIGHT;
    const single = this.data.rows.filter((row) => row.single).map((row) => this.rows.get(row.track)).filter(([a, b]) => a < b);
    return [
      ...single.map(([a, b]) => svg("rect", { x: this.left, y: a, width, height: b - a, class: "one-track" })),
      svg("path", { class: "station", d: [...this.levels.values()].map((y) => `M${this.left},${y} h${width}`).join("") }),
    ];
  }

  labels() {
    return [...this.levels].map(([name, y]) => {
      const fitting = this.narrow ? 40 : Math.floor((name.length * (this.left - 12)) / this.textWidth(name));
      const place = this.narrow ? { x: 2, y: y - 9, class: "name above" } : { x: this.left - 8, y, class: "name" };
      return this.about(svg("text", place, shorten(name, fitting)), [name]);
    });
  }

  line({ track, start, end }) {
    const [from, to] = this.rows.get(track);
    return `M${this.x(start)},${from} L${this.x(end)},${to}`;
  }

  shapes() {
    const bars = this.bars(), spans = this.data.spans.filter((span) => this.inSight(span));
    const journey = this.data.journey.map((leg) => `M${this.x(leg.ready)},${this.rows.get(leg.track)[0]} ${this.line(leg).replace("M", "L")}`);
    return [
      ...spans.map((span) => this.about(this.span(span), span.text.split("\n"))),
      svg("path", { d: this.stands(), class: "stand" }),
      svg("path", { d: journey.join(""), class: "journey wide" }),
      ...bars.map((bar) => this.train(bar)),
      ...this.names(bars),
      ...this.data.meets.filter((meet) => this.inSight(meet)).map(({ station, start, text }) =>
        this.about(svg("circle", { cx: this.x(start), cy: this.levels.get(station), r: 4, class: "meet" }), [text])),
    ];
  }

  span(span) {
    const [from, to] = this.rows.get(span.track), x = this.x(span.start ?? this.low);
    if (span.lane !== null) return svg("path", { d: this.line(span), class: `${span.kind} wide` });
    if (span.kind === "slot") return svg("path", { d: `M${x},${from} v${Math.sign(to - from) * 7}`, class: "slot" });
    if (span.start !== null && span.end === null) return svg("path", { d: `M${x},${to - 5} l5,5 l-5,5 l-5,-5 z`, class: `${span.kind} moment` });
    return svg("rect", { x, y: Math.min(from, to), width: this.x(span.end ?? this.high) - x, height: Math.abs(to - from), class: span.kind });
  }

  train(bar) {
    const [from] = this.rows.get(bar.track), d = this.line(bar);
    const kinds = ["train", bar.train === this.picked && "picked", this.data.movable && bar.look !== "past" && "movable"];
    const group = svg("g", { class: kinds.filter(Boolean).join(" ") },
      svg("path", { d, class: "reach" }), svg("path", { d, class: `run ${bar.look}` }));
    if (bar.pinned) group.append(pin(this.x(bar.start), from, 5));
    return this.about(group, bar.hover, bar);
  }

  // A train that goes on under its name stands at the station between its two lines.
  stands() {
    const last = new Map();
    return this.data.bars.toSorted((a, b) => a.start - b.start).map((bar) => {
      const before = last.get(bar.name), [level] = this.rows.get(bar.track);
      last.set(bar.name, bar);
      return before && this.rows.get(before.track)[1] === level ? `M${this.x(before.end)},${level} H${this.x(bar.start)}` : "";
    }).join("");
  }

  // Each name once, along its line, where no other name is near.
  names(bars) {
    const named = new Set(), taken = [];
    return bars.length > 400 ? [] : bars.flatMap((bar) => {
      const [from, to] = this.rows.get(bar.track), [left, right] = [this.x(bar.start), this.x(bar.end)];
      const [x, y] = [left + (right - left) * 0.35, from + (to - from) * 0.35], length = 6 * bar.name.length + 8;
      const crowded = taken.some(([a, b]) => Math.hypot(a - x, b - y) < length);
      if (named.has(bar.name) || crowded || Math.hypot(right - left, to - from) < 1.6 * length) return [];
      named.add(bar.name);
      taken.push([x, y]);
      const angle = (Math.atan2(to - from, right - left) * 180) / Math.PI;
      return [svg("text", { y: -7, transform: `translate(${x},${y}) rotate(${angle})`, class: "along" }, bar.name)];
    });
  }

  ghost(bar) {
    return svg("path", { d: this.line(bar), class: "ghost" });
  }

  sample(kind) {
    if (["plain", "late", "tightest", "critical", "past"].includes(kind)) return svg("path", { d: "M0,6 h16", class: `run ${kind}` });
    return super.sample(kind);
  }
}
