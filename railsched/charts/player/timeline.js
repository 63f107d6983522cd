// Rows under a time axis, which can be zoomed and dragged and otherwise holds still.

const MONTHS = "January February March April May June July August September October November December".split(" ");
const two = (number) => String(number).padStart(2, "0");
const numberText = (value) => (value + 0).toLocaleString("en", { maximumFractionDigits: 6 }).replace("-", "−");
const offsetAt = (form, time) => (form.offsets.findLast(([from]) => from <= time) ?? form.offsets[0] ?? [0, 0])[1];

function timeText(form, time, withDate = true) {
  if (form.kind === "number") return numberText(time);
  const minutes = Math.round(time + offsetAt(form, time));
  if (form.kind === "clock") return `${minutes < 0 ? "-" : ""}${two(Math.floor(Math.abs(minutes) / 60))}:${two(Math.abs(minutes) % 60)}`;
  const date = new Date(minutes * 60000), hour = date.getUTCHours(), month = MONTHS[date.getUTCMonth()];
  const parts = {
    Y: date.getUTCFullYear(), y: two(date.getUTCFullYear() % 100), m: two(date.getUTCMonth() + 1),
    d: two(date.getUTCDate()), b: month.slice(0, 3), B: month, H: two(hour), I: two(hour % 12 || 12),
    M: two(date.getUTCMinutes()), p: hour < 12 ? "AM" : "PM",
  };
  const pattern = form.pattern.replace(":%S", "").replace(/%[aA],? /, "").replace("T", " ");
  return (withDate ? pattern : pattern.slice(pattern.search(/%[HI]/))).replace(/%(.)/g, (_, key) => parts[key]);
}

function tickValues(low, high, count, form = { kind: "number", offsets: [] }) {
  const least = (high - low) / Math.max(count, 1), power = 10 ** Math.floor(Math.log10(least));
  const steps = form.kind === "number"
    ? [1, 2, 5, 10].map((digit) => digit * power)
    : [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, Math.ceil(least / 1440) * 1440];
  const step = steps.find((one) => one >= least), offset = offsetAt(form, low), ticks = [];
  for (let i = Math.ceil((low + offset) / step); i * step - offset <= high; i++) ticks.push(i * step - offset);
  return ticks;
}

class Timeline {
  constructor(redraw) {
    this.axis = svg("svg", { class: "axis", height: 26 });
    this.canvas = svg("svg", { class: "rows", role: "img" });
    this.scroller = html("div", { class: "scroller", onscroll: redraw }, this.canvas);
    this.node = html("div", { class: "timeline" }, this.axis, this.scroller);
    this.redraw = redraw;
    this.canvas.onpointermove = (event) => {
      if (event.buttons !== 1) return;
      const shift = (-event.movementX * (this.high - this.low)) / (this.width - this.left);
      this.show(this.low + shift, this.high + shift);
    };
  }

  // `labels` are the rows' names, which set the width of the margin.
  setUp(data, [low, high], labels) {
    Object.assign(this, { form: data.time, scale: data.scale });
    const pad = (high - low) / 40 || 1;
    this.whole = [low - pad, high + pad];
    [this.low, this.high] = this.whole;
    this.left = 20 + 7.2 * extent(labels.map((label) => label.length))[1];
  }

  show(low, high) {
    const span = clamp(high - low, 2, this.whole[1] - this.whole[0]);
    this.low = clamp((low + high - span) / 2, this.whole[0], this.whole[1] - span);
    this.high = this.low + span;
    this.redraw();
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

  // Sets the height, draws the axis, and returns the grid lines.
  begin(height) {
    this.canvas.setAttribute("height", height);
    this.width = Math.max(this.scroller.clientWidth - 8, this.left + 50);
    const dated = this.form.kind === "date" || this.form.kind === "serial";
    const ticks = tickValues(this.low / this.scale, this.high / this.scale, (this.width - this.left) / (dated ? 130 : 60), this.form);
    const day = (time) => Math.floor((time + offsetAt(this.form, time)) / 1440);
    this.axis.replaceChildren(...ticks.map((tick, i) => {
      const text = timeText(this.form, tick, i === 0 || day(tick) !== day(ticks[i - 1]));
      return svg("text", { x: Math.min(this.x(tick * this.scale), this.width - 3.6 * text.length), y: 18, class: "tick" }, text);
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

  closures(track, top, height) {
    return track.closed.map(([start, end]) => svg("rect",
      { x: this.x(start), width: this.x(end) - this.x(start), y: top, height, class: "closed" },
      svg("title", {}, "Track closed")));
  }
}
