// What the Gantt chart and the time–distance diagram share: legend, time axis, zoom and tooltip.
// A subclass sets `left` and `height` in arrange(), and draws in backdrop(), shapes(), labels() and ghost().

const NARROW = 560, AXIS = 34, RIGHT = 8, BELOW = 42;

// By `view`, and outside any chart, so that a zoom outlasts a change of chart or page.
const zooms = (globalThis.railschedZooms ??= new Map());

const ruler = document.createElement("canvas").getContext("2d");

function hatch(id, path) {
  return svg("pattern", { id, width: 7, height: 7, patternUnits: "userSpaceOnUse" },
    svg("rect", { width: 7, height: 7 }), svg("path", { d: path }));
}

function star(x, y, size = 7) {
  const points = Array.from({ length: 10 }, (_, i) => {
    const radius = i % 2 ? size * 0.45 : size, angle = (i * Math.PI) / 5;
    return `${x + radius * Math.sin(angle)},${y - radius * Math.cos(angle)}`;
  });
  return svg("polygon", { points: points.join(" "), class: "star" });
}

function pin(x, foot, length) {
  return svg("path", { d: `M${x},${foot} v${-length} a3.5,3.5 0 1 1 0.01,0`, class: "pin" });
}

class Frame {
  constructor(root) {
    const button = (label, title, onclick) => html("button", { title, "aria-label": title, onclick }, label);
    this.legend = html("div", { class: "legend" });
    this.fitButton = button("Fit", "Show the whole schedule", () => this.show(null));
    this.axis = svg("svg", { class: "axis", height: AXIS, "aria-hidden": true });
    this.body = svg("svg", { class: "body", role: "img", tabindex: 0 });
    this.tip = html("div", { class: "tip", role: "status", hidden: "" });
    this.hint = html("div", { class: "hint" });
    this.tools = html("div", { class: "tools" },
      button("+", "Zoom in", () => this.zoom(0.5)), button("−", "Zoom out", () => this.zoom(2)), this.fitButton);
    const forward = "M-1,1 l2,-2 M0,7 l7,-7 M6,8 l2,-2", backward = "M-1,6 l2,2 M0,0 l7,7 M6,-1 l2,2";
    this.node = html("div", { class: "chart" },
      svg("svg", { class: "patterns", "aria-hidden": true },
        hatch("late", forward), hatch("critical", forward + backward), hatch("tightest", forward + backward),
        hatch("closed", backward)),
      this.legend, this.tools, html("div", { class: "plot" }, this.axis, this.body), this.hint, this.tip);
    root.append(this.node);
    this.page = (root.host ?? root).closest("[data-testid=stMain]") ?? document.documentElement;
    this.letters = {};
    this.gestures = new Gestures(this);
    // The text above the chart can grow, which leaves it less room.
    this.observer = new ResizeObserver(() => requestAnimationFrame(() => {
      if (this.measure()) this.draw();
      this.uncover();
    }));
    for (const node of [this.node, this.page, this.page.firstElementChild]) this.observer.observe(node);
  }

  close() {
    this.observer.disconnect();
    this.node.remove();
  }

  load(data, send) {
    this.justPicked ||= data.picked !== null && data.picked !== this.picked;
    Object.assign(this, { data, send, picked: data.picked, moved: null });
    this.legend.replaceChildren(...data.legend.map(([kind, text]) =>
      html("span", {}, svg("svg", { width: 16, height: 12 }, this.sample(kind)), text)));
    this.node.classList.toggle("pickable", Boolean(data.pickable));
    // A cause of many rules would tint the whole chart.
    this.node.classList.toggle("many-causes", data.spans.filter((span) => span.kind === "cause" && span.end !== null).length > 3);
    this.body.setAttribute("aria-label", data.description + (data.pickable ? ", and Enter picks one." : "."));
    this.hint.textContent = data.notes.length ? data.notes.join(" ") : !data.pickable ? "" : matchMedia("(hover: none)").matches
      ? `Tap a train to see it${data.movable ? ", and then drag it to another time" : ""}.`
      : `Click a train to see it${data.movable ? ", or drag it to another time" : ""}. Drag elsewhere to zoom in.`;
    this.tell(null);
    if (!this.width) this.measure();
    this.draw();
  }

  sample(kind) {
    if (kind === "pinned") return pin(8, 12, 5);
    if (kind === "meet") return svg("circle", { cx: 8, cy: 6, r: 4, class: kind });
    if (["journey", "now", "slot"].includes(kind)) {
      const upright = kind === "now" || kind === "slot";
      return svg("path", { d: upright ? "M8,0 v12" : "M0,6 h16", class: kind });
    }
    return svg("rect", { x: 1, y: 1, width: 14, height: 10, class: kind });
  }

  // The picked train's panel, which lies over the foot of the window.
  get panel() {
    return document.querySelector(".st-key-picked-train");
  }

  // Whether the width, or the height down to the window's edge or the panel, has changed.
  measure() {
    const { top, width } = this.axis.parentNode.getBoundingClientRect(), above = top + this.page.scrollTop;
    if (!width) return false;
    const below = BELOW + (this.data?.below ?? 0) + (this.panel ? this.panel.offsetHeight + 10 : 0);
    const room = this.data?.height ?? Math.round(Math.max(innerHeight - above - AXIS - below, width < NARROW ? 380 : 200));
    const changed = width !== this.width || Math.abs(room - this.room) > 3;
    if (changed) Object.assign(this, { width, room, narrow: width < NARROW });
    return changed;
  }

  // A chart that cannot shrink enough may have the picked train under the panel.
  uncover() {
    const [panel, train] = [this.panel, this.body.querySelector(".picked")];
    if (!this.justPicked || !panel || !train) return;
    this.justPicked = false;
    const covered = train.getBoundingClientRect().bottom + 12 - panel.getBoundingClientRect().top;
    if (covered > 0) this.page.scrollBy({ top: covered, behavior: "smooth" });
  }

  // At 13 px.
  textWidth(text) {
    if (!this.font) ruler.font = this.font = `13px ${getComputedStyle(this.node).fontFamily}`;
    let width = 0;
    for (const letter of text) width += this.letters[letter] ??= ruler.measureText(letter).width;
    return width;
  }

  get whole() {
    const { start, end } = this.data, pad = (end - start) / 60 || 1;
    return [start - pad, end + pad];
  }

  get zoomed() {
    return zooms.has(this.data.view);
  }

  x(time) {
    return clamp(this.left + (time - this.low) * this.pixelsPerUnit, -1e5, 1e5);
  }

  timeAt(x) {
    return this.low + (x - this.left) / this.pixelsPerUnit;
  }

  inSight({ start, end }) {
    return start === null || ((end ?? start) >= this.low && start <= this.high);
  }

  // Null, or anything wider than the schedule, shows all of it.
  show(range) {
    const [first, last] = this.whole;
    const span = range && Math.max(range[1] - range[0], this.data.time.kind === "number" ? 4 / this.data.scale : 8);
    if (!range || span >= last - first) zooms.delete(this.data.view);
    else {
      const low = clamp((range[0] + range[1] - span) / 2, first, last - span);
      zooms.set(this.data.view, [low, low + span]);
    }
    this.draw();
  }

  zoom(factor, centre = (this.low + this.high) / 2) {
    this.show([centre - (centre - this.low) * factor, centre + (this.high - centre) * factor]);
  }

  pan(pixels) {
    const shift = pixels / this.pixelsPerUnit;
    if (this.zoomed) this.show([this.low + shift, this.high + shift]);
  }

  draw() {
    if (!this.width || !this.data) return;
    const zoom = zooms.get(this.data.view), [first, last] = this.whole;
    if (zoom && (zoom[0] >= last || zoom[1] <= first)) zooms.delete(this.data.view);
    [this.low, this.high] = zooms.get(this.data.view) ?? this.whole;
    this.fitButton.disabled = !this.zoomed;
    this.arrange();
    const { left, height } = this, width = this.width - left - RIGHT;
    this.pixelsPerUnit = width / (this.high - this.low);
    const ticks = tickValues(this.low, this.high, width / (this.data.time.kind === "number" ? 70 : 62), this.data.time)
      .filter((tick) => this.data.time.kind !== "number" || Math.abs(tick * this.data.scale - Math.round(tick * this.data.scale)) < 1e-6);
    this.axis.replaceChildren(...this.tickLabels(ticks));
    this.overlay = svg("g", { class: "overlay" });
    const grid = svg("path", { class: "grid", d: ticks.map((tick) => `M${this.x(tick)},0 V${height}`).join("") });
    const plot = svg("svg", { x: left, width, height, viewBox: `${left} 0 ${width} ${height}` }, grid);
    for (const shape of [...this.past(), ...this.shapes(), this.overlay]) plot.append(shape);
    this.body.setAttribute("height", height);
    this.body.replaceChildren(...this.backdrop(), plot, ...this.labels());
  }

  tickLabels(ticks) {
    const form = this.data.time, labels = [];
    const label = (text, x, y) => {
      const half = 3.3 * text.length;
      return svg("text", { x: clamp(x, half, this.width - half), y, class: "tick" }, text);
    };
    let day = "", free = -Infinity;
    for (const [i, tick] of ticks.entries()) {
      const x = this.x(tick), text = timeText(form, tick, false), today = dayText(form, tick);
      // Long numbers leave room for every second label only.
      if (i % 2 && 6.6 * text.length > x - this.x(ticks[i - 1])) continue;
      labels.push(label(text, x, AXIS - 7));
      if (today === day || x - 3.3 * today.length < free) continue;
      labels.push(label(today, x, 11));
      [day, free] = [today, Math.max(x, 3.3 * today.length) + 3.3 * today.length + 6];
    }
    return labels;
  }

  past() {
    const { now } = this.data;
    if (now === null) return [];
    return [
      svg("rect", { x: this.left, width: Math.max(0, this.x(now) - this.left), height: this.height, class: "gone" }),
      svg("path", { d: `M${this.x(now)},0 V${this.height}`, class: "now" }),
    ];
  }

  // `node` shows `lines` when pointed at. With a `bar`, it can be picked and moved.
  about(node, lines, bar = null) {
    return Object.assign(node, { lines, bar });
  }

  tell(lines, x = 0, y = 0) {
    this.tip.hidden = !lines;
    if (!lines) return;
    if (lines !== this.told) this.tip.replaceChildren(...lines.map((line, i) => html(i || lines.length < 2 ? "div" : "b", {}, line)));
    this.told = lines;
    const { width, height } = this.tip.getBoundingClientRect(), body = this.body.getBoundingClientRect();
    const below = body.top + y + 18 + height < innerHeight - 8;
    this.tip.style.left = `${clamp(x + 12, 0, Math.max(0, this.width - width))}px`;
    this.tip.style.top = `${body.top - this.node.getBoundingClientRect().top + (below ? y + 18 : y - height - 14)}px`;
  }

  // A moved train stays where it was dropped until the server answers.
  bars() {
    return this.data.bars
      .map((bar) => (bar.train === this.moved?.train ? this.moved : bar))
      .filter((bar) => this.inSight(bar));
  }

  pick(bar) {
    const train = bar?.count === 1 && bar.train !== this.picked ? bar.train : null;
    if (train === this.picked || !this.data.pickable) return;
    Object.assign(this, { picked: train, justPicked: true });
    this.draw();
    this.send({ train: train === null ? null : this.identify(bar) });
  }

  move(bar, start) {
    if (start === bar.start) return this.draw();
    Object.assign(this, { picked: bar.train, justPicked: true, moved: { ...bar, start, end: start + bar.end - bar.start } });
    this.draw();
    this.send({ train: this.identify(bar), departure: Math.round(start * this.data.scale) });
  }

  // Not by its index, which means another train if the schedule has changed meanwhile.
  identify(bar) {
    return [bar.track, bar.name, Math.round(bar.start * this.data.scale)];
  }

  // The nearest slot if the track has slots, and otherwise a round time a few pixels away at most.
  snap(bar, time) {
    const { scale, time: form, spans } = this.data;
    const slots = spans.filter((span) => span.kind === "slot" && span.track === bar.track).map((span) => span.start);
    if (slots.length) {
      slots.push(...this.data.bars.filter((other) => other.track === bar.track).map((other) => other.start));
      return slots.reduce((best, slot) => (Math.abs(slot - time) < Math.abs(best - time) ? slot : best));
    }
    const step = tickStep(Math.max(2 / this.pixelsPerUnit, 1 / scale), form), offset = offsetAt(form, time);
    return Math.round((Math.round((time + offset) / step) * step - offset) * scale) / scale;
  }
}
