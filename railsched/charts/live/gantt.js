// The Gantt chart: a row for each one-way track, a bar for each train.

const CAPTION = 17;

class Gantt extends Frame {
  arrange() {
    const { rows, bars } = this.data, caption = this.narrow ? CAPTION : 0;
    const lanes = rows.reduce((sum, row) => sum + row.lanes, 0);
    // Tall rows keep room above their bars for a mark's text.
    const gap = rows.length > 8 ? 5 : !this.narrow && this.room > 80 * lanes ? 36 : 12;
    const least = this.narrow ? 16 : bars.length > 700 && !this.zoomed ? 8 : 12.5;
    this.lane = clamp((this.room - rows.length * (gap + caption)) / lanes, least, this.narrow ? 44 : 150);
    const slack = this.narrow ? 0 : clamp((this.room - lanes * this.lane) / rows.length - gap, 0, this.lane);
    this.rows = new Map();
    let top = 0;
    for (const row of rows) {
      const height = Math.max(row.lanes * this.lane + gap + slack, 17.5);
      this.rows.set(row.track, { ...row, top: top + caption, height, pad: (height - row.lanes * this.lane) / 2 });
      top += caption + height;
    }
    this.height = Math.ceil(top);
    // On a phone the names stand above their rows, which leaves the whole width to the trains.
    this.left = this.narrow ? 0 : Math.min(extent(rows.map((row) => this.textWidth(row.name)))[1] + 34, this.width / 3);
  }

  backdrop() {
    const caption = this.narrow ? CAPTION : 0;
    return [...this.rows.values()].filter((row) => row.striped).map((row) =>
      svg("rect", { y: row.top - caption, width: this.width - RIGHT, height: row.height + caption, class: "stripe" }));
  }

  labels() {
    const room = this.narrow ? this.width - 30 : this.left - 30;
    return [...this.rows.values()].flatMap((row) => {
      const notes = this.data.spans.filter((span) => span.track === row.track && span.start === null);
      const fitting = Math.floor((row.name.length * room) / this.textWidth(row.name));
      const [origin, destination] = row.ends, half = Math.floor((fitting - 3) / 2);
      const name = fitting >= row.name.length ? row.name
        : `${shorten(origin, Math.max(half, fitting - 3 - destination.length))} → ${shorten(destination, Math.max(half, fitting - 3 - origin.length))}`;
      const place = this.narrow ? { x: 9, y: row.top - 7 } : { x: this.left - 8, y: row.top + row.height / 2 };
      const text = svg("text", { ...place, class: `name ${this.narrow ? "above" : ""} ${notes[0]?.kind ?? ""}` }, (notes.length ? "◆ " : "") + name);
      const caption = this.narrow ? CAPTION : 0;
      const partner = this.rows.get(row.track ^ 1), [above, below] = [partner?.top < row.top ? 0 : 3, partner?.top > row.top ? 0 : 3];
      const bracket = row.single ? [svg("rect", { y: row.top - caption + above, width: 3, height: row.height + caption - above - below, class: "single" })] : [];
      return [this.about(text, [row.name + (row.single ? ", single track" : ""), ...notes.flatMap((note) => note.text.split("\n"))]), ...bracket];
    });
  }

  // The place of a bar or a span. Without a lane it is as high as its row.
  box({ track, start, end, lane }) {
    const row = this.rows.get(track), inset = this.lane > 24 ? 2 : 0.6;
    const [left, right] = start === null ? [this.left, this.width - RIGHT] : [this.x(start), this.x(end ?? start)];
    const [y, height] = lane === null ? [row.top, row.height] : [row.top + row.pad + lane * this.lane + inset, this.lane - 2 * inset];
    return { x: left, y, width: Math.max(right - left, 2), height };
  }

  shapes() {
    const spans = this.data.spans.filter((span) => this.inSight(span)), bars = this.bars();
    const inFront = (span) => (span.kind === "fault" && span.lane !== null) || (span.start !== null && span.end === null && span.kind !== "slot");
    const stars = [];
    return [
      ...spans.filter((span) => !inFront(span)).map((span) => this.span(span)),
      ...bars.map((bar) => this.train(bar, stars)),
      ...stars,
      ...spans.filter(inFront).map((span) => this.span(span)),
      ...this.journey(),
    ];
  }

  span(span) {
    const box = this.box(span), { x, y, height } = box;
    if (span.start === null || span.end !== null) return this.about(svg("rect", { ...box, class: `${span.kind} ${span.lane === null ? "" : "outline"}` }), span.text.split("\n"));
    const head = span.kind === "slot" ? "" : `M${x},${y} l4,4 l-4,4 l-4,-4 z`;
    const line = `M${x},${y + 2} v${height - 4}`;
    const group = svg("g", {}, svg("path", { d: line, class: "reach" }), svg("path", { d: line + head, class: `${span.kind} moment` }));
    const alone = !this.data.spans.some((other) => other !== span && other.track === span.track && other.kind === span.kind && other.end === null);
    if (head && alone && this.rows.get(span.track).pad >= 15) {
      const fits = x + 8 + this.textWidth(span.text) < this.width - RIGHT;
      group.append(svg("text", { x: x + (fits ? 8 : -8), y: y + 9, class: `name ${span.kind} ${fits ? "above" : ""}` }, span.text));
    }
    return this.about(group, span.text.split("\n"));
  }

  train(bar, stars) {
    const box = this.box(bar), { x, y, width, height } = box, { journey, movable } = this.data;
    const kinds = ["train", bar.look, journey.length && (bar.followed ? "followed" : "faded"), bar.train === this.picked && "picked",
      movable && bar.look !== "past" && bar.count === 1 && "movable"];
    const group = svg("g", { class: kinds.filter(Boolean).join(" ") }, svg("rect", { ...box, class: bar.look }));
    const from = Math.max(x, this.left), to = Math.min(x + width, this.width - RIGHT);
    const { lines, size } = this.label(bar, to - from, height);
    for (const [i, line] of lines.entries()) {
      group.append(svg("text", { x: (from + to) / 2, y: y + height / 2 + (i - (lines.length - 1) / 2) * size * 1.15, "font-size": size }, line));
    }
    const corner = Math.min(height / 2, width / 2, 9);
    if (bar.split) group.append(svg("path", { d: `M${x + width},${y} v${corner} l${-corner},${-corner} z`, class: "split" }));
    if (bar.pinned) group.append(pin(x + Math.min(width / 2, height >= 24 ? 9 : 0), y + Math.min(height, 20), Math.min(height, 16) - 7));
    if (["critical", "tightest"].includes(bar.look) && !lines.some((line) => line.includes("★"))) stars.push(star(x - 7, y + height / 2));
    return this.about(group, bar.hover, bar);
  }

  // The longest of a bar's labels that fits, in the largest type that it fits in.
  label(bar, width, height) {
    // Names beside the loads would crowd an overview of thin bars.
    const named = height >= 14 || this.zoomed, sizes = height >= 90 ? [16, 13] : height >= 18 ? [13, 10.5] : [10.5];
    for (const lines of bar.labels) {
      if (!named && lines[0].includes(" · ")) continue;
      const widest = Math.max(...lines.map((line) => this.textWidth(line))), margin = lines === bar.labels.at(-1) ? 1.5 : 8;
      const size = sizes.find((size) => (widest * size) / 13 + margin <= width && (lines.length === 1 ? 10 : 2.4 * size) <= height);
      if (size) return { lines, size };
    }
    return { lines: [] };
  }

  ghost(bar) {
    return svg("rect", { ...this.box(bar), class: "ghost" });
  }

  // Along the foot of the bars, so that their labels stay readable.
  journey() {
    const points = this.data.journey.flatMap((leg, i) => {
      const { y, height } = this.box(leg), level = y + (height >= 18 ? height : height / 2);
      return [...(i ? [] : [leg.ready]), leg.start, leg.end].map((time) => [this.x(time), level]);
    });
    return [
      svg("polyline", { points: points.join(" "), class: "journey" }),
      ...points.map(([cx, cy]) => svg("circle", { cx, cy, r: 3.5, class: "stop" })),
    ];
  }

  sample(kind) {
    if (kind === "split") return svg("g", {}, super.sample("plain"), svg("path", { d: "M15,1 v7 l-7,-7 z", class: kind }));
    return super.sample(kind);
  }
}
