// The mouse, a finger and the keyboard on a chart.

const SLOP = 5;

class Gestures {
  constructor(chart) {
    Object.assign(this, { chart, drag: null, focused: -1 });
    for (const node of [chart.body, chart.axis]) {
      node.onpointerdown = (event) => this.onDown(event);
      node.onpointermove = (event) => this.onMove(event);
      node.onpointerup = (event) => this.onUp(event);
      node.onpointercancel = () => this.cancel();
      node.onpointerleave = node.onblur = () => this.drag || chart.tell(null);
      node.ondblclick = () => chart.show(null);
      node.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    }
    chart.body.onkeydown = (event) => this.onKey(event);
  }

  pointer(event) {
    const { left, top } = this.chart.body.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  subject(event) {
    return event.target.lines ? event.target : event.target.parentNode;
  }

  onDown(event) {
    if (event.button) return;
    const { chart } = this, { bar } = this.subject(event), touch = event.pointerType === "touch";
    // A finger must be able to slide the chart wherever it lands, so it moves only a picked train.
    const moves = chart.data.movable && bar?.count === 1 && bar.look !== "past" && (!touch || bar.train === chart.picked);
    const kind = moves ? "move" : touch || event.currentTarget === chart.axis ? "pan" : "zoom";
    const [x] = this.pointer(event);
    this.drag = { kind, bar, from: x, last: x, begun: false };
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  onMove(event) {
    const { chart, drag } = this, [x, y] = this.pointer(event);
    if (!drag) return chart.tell(this.subject(event).lines, x, y);
    drag.begun ||= Math.abs(x - drag.from) > SLOP;
    if (!drag.begun) return;
    chart.tell(null);
    if (drag.kind === "pan") chart.pan(drag.last - x);
    else if (drag.kind === "zoom") {
      chart.overlay.replaceChildren(
        svg("rect", { x: Math.min(x, drag.from), width: Math.abs(x - drag.from), height: chart.height, class: "range" }));
    } else {
      const { bar } = drag, { now, time } = chart.data;
      const wanted = bar.start + (clamp(x, chart.left, chart.width) - drag.from) / chart.pixelsPerUnit;
      drag.start = Math.max(chart.snap(bar, wanted), now ?? -Infinity);
      chart.overlay.replaceChildren(chart.ghost({ ...bar, start: drag.start, end: drag.start + bar.end - bar.start }));
      chart.tell([`Leave at ${timeText(time, drag.start)}`], x, y);
    }
    drag.last = x;
  }

  onUp() {
    const { chart, drag } = this;
    this.drag = null;
    if (!drag) return;
    chart.tell(null);
    if (!drag.begun) chart.pick(drag.bar);
    else if (drag.kind === "move") chart.move(drag.bar, drag.start);
    else if (drag.kind === "zoom") chart.show([drag.from, drag.last].sort((a, b) => a - b).map((x) => chart.timeAt(x)));
  }

  cancel() {
    this.drag = null;
    this.chart.overlay.replaceChildren();
    this.chart.tell(null);
  }

  // The plain wheel is left to scroll the page.
  onWheel(event) {
    const { chart } = this, sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (event.ctrlKey) chart.zoom(Math.exp(clamp(event.deltaY, -40, 40) / 100), chart.timeAt(this.pointer(event)[0]));
    else if (sideways) chart.pan(event.deltaX || event.deltaY);
    else return;
    event.preventDefault();
  }

  onKey(event) {
    const { chart } = this, step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const trains = [...chart.body.querySelectorAll(".train")];
    if (event.key === "Escape") return this.drag ? this.cancel() : chart.pick(null);
    if (event.key === "Enter" && trains[this.focused]) return chart.pick(trains[this.focused].bar);
    if (!step || !trains.length) return;
    event.preventDefault();
    this.focused = clamp(this.focused + step, 0, trains.length - 1);
    const train = trains[this.focused], { x, y, height } = train.getBBox();
    chart.overlay.replaceChildren(chart.ghost(train.bar));
    chart.tell(train.lines, x, y + height - 10);
  }
}
