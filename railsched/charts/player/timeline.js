// Rows under a time axis, which can be zoomed and dragged and otherwise holds still.

// The legend of what `Timeline.timetable` draws for these tracks.
const timetableLegend = (tracks, closings = []) => [
  tracks.some((track) => track.closed.length) && ["shut", "closed"],
  tracks.some((track) => track.slots.length) && ["slots", "slot"],
  closings.length && ["barred", "closed for a meet"],
];

class Timeline {
  constructor(redraw) {
    this.axis = svg("svg", { class: "axis", height: 26 });
    this.canvas = svg("svg", { class: "rows", role: "img", "aria-label": "The step that the sentence below describes" });
    this.scroller = html("div", { class: "scroller", onscroll: redraw }, this.canvas);
    this.node = html("div", { class: "timeline" }, this.axis, this.scroller);
    this.redraw = redraw;
    // A finger sends its moves to the shape that it first touched, which a redraw would remove.
    this.canvas.onpointerdown = (event) => {
      this.canvas.setPointerCapture(event.pointerId);
      this.grabbed = event.clientX;
    };
    this.canvas.onpointermove = (event) => {
      if (!this.canvas.hasPointerCapture(event.pointerId)) return;
      const shift = ((this.grabbed - event.clientX) * (this.high - this.low)) / (this.width - this.left);
      this.grabbed = event.clientX;
      this.show(this.low + shift, this.high + shift);
    };
  }

  setUp(data, [low, high]) {
    Object.assign(this, { form: data.time, scale: data.scale });
    const pad = (high - low) / 40 || 1;
    this.whole = [low - pad, high + pad];
    [this.low, this.high] = this.whole;
  }

  get narrow() {
    return this.scroller.clientWidth < 520;
  }

  show(low, high) {
    const span = clamp(high - low, 2, this.whole[1] - this.whole[0]);
    this.low = clamp((low + high - span) / 2, this.whole[0], this.whole[1] - span);
    this.high = this.low + span;
    this.redraw();
  }

  get zoomed() {
    return this.high - this.low < (this.whole[1] - this.whole[0]) * 0.99;
  }

  // Brings a stretch of time into a zoomed view, and zooms out no further than that takes.
  follow(low, high) {
    if (!this.zoomed || (low >= this.low && high <= this.high)) return;
    const half = Math.max(this.high - this.low, (high - low) * 1.2) / 2;
    this.show((low + high) / 2 - half, (low + high) / 2 + half);
  }

  zoom(factor, centre = (this.low + this.high) / 2) {
    const half = ((this.high - this.low) * factor) / 2;
    this.show(centre - half, centre + half);
  }

  x(time) {
    return clamp(this.left + ((time - this.low) * (this.width - this.left)) / (this.high - this.low), -1e5, 1e5);
  }

  get room() {
    return Math.max(this.scroller.clientHeight - 4, 100);
  }

  inSight(top, bottom) {
    return bottom >= this.scroller.scrollTop && top <= this.scroller.scrollTop + this.room;
  }

  reveal(top, bottom) {
    const from = this.scroller.scrollTop;
    if (top < from || Math.min(bottom, top + this.room) > from + this.room) {
      this.scroller.scrollTop = top - Math.max(0, (this.room - (bottom - top)) / 2);
    }
  }

  // Sets the height, and a margin for the rows' `labels`. Draws the axis, and returns the grid lines.
  begin(height, labels) {
    this.left = labels.length ? 16 + 7.6 * extent(labels.map((label) => label.length))[1] : 4;
    this.canvas.setAttribute("height", height);
    this.width = Math.max(this.scroller.clientWidth - 8, this.left + 50);
    const dated = this.form.kind === "date" || this.form.kind === "serial";
    const ticks = tickValues(this.low / this.scale, this.high / this.scale, (this.width - this.left) / (dated ? 130 : this.form.kind === "number" ? 44 : 76), this.form);
    const day = (time) => Math.floor((time + offsetAt(this.form, time)) / 1440);
    this.axis.replaceChildren(...ticks.map((tick, i) => {
      const text = timeText(this.form, tick, i === 0 || day(tick) !== day(ticks[i - 1]));
      return svg("text", { x: clamp(this.x(tick * this.scale), 3.8 * text.length, this.width - 3.6 * text.length), y: 18, class: "tick" }, text);
    }));
    return ticks.map((tick) => svg("line", { x1: this.x(tick * this.scale), x2: this.x(tick * this.scale), y2: height, class: "grid" }));
  }

  // `marks` are cut off at the margin, where `labels` stand.
  finish(labels, marks) {
    const width = this.width - this.left + 8, height = this.canvas.getAttribute("height");
    const clipped = svg("svg", { x: this.left, width, height, viewBox: `${this.left} 0 ${width} ${height}` });
    for (const mark of marks) clipped.append(mark);
    this.canvas.replaceChildren(...labels, clipped);
  }

  // A track's closures and slots, and the moments at which it is `closed` for a meet.
  timetable(track, closed, top, height) {
    const seen = (start, end) => end >= this.low && start <= this.high;
    const upright = (time, kind, title) => svg("line", { x1: this.x(time), x2: this.x(time), y1: top, y2: top + height, class: kind }, svg("title", {}, title));
    const slots = track.slots.filter((time) => seen(time, time));
    return [
      ...track.closed.filter((period) => seen(...period)).map(([start, end]) => svg("rect",
        { x: this.x(start), width: this.x(end) - this.x(start), y: top, height, class: "closed" }, svg("title", {}, "Track closed"))),
      ...(slots.length * 4 < this.width ? slots : []).map((time) => upright(time, "slot", "Slot")),
      ...closed.map((time) => upright(time, "barrier", "Closed for a meet: no train may be under way just before this moment")),
    ];
  }
}
