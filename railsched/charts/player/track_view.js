// Algorithm 1: one track's windows, and the trains as they are placed.

const runKey = ({ round, node, track }) => `${round}:${node}:${track}`;

class TrackView {
  constructor(data, redraw, go) {
    Object.assign(this, { data, go, timeline: new Timeline(redraw) });
    this.node = this.timeline.node;
  }

  steps(place) {
    return this.data.runs[runKey(place)]?.steps;
  }

  setUp(run, place) {
    this.shown = runKey(place);
    this.wagons = [...run.opens.keys()].sort((a, b) => run.opens[a] - run.opens[b] || a - b);
    this.rowOf = new Map(this.wagons.map((wagon, row) => [wagon, row]));
    const [low, high] = extent([...run.opens, ...run.steps.map((step) => step.time ?? run.opens[0])]);
    // Very loose windows would squeeze everything else into a corner.
    const end = clamp(extent(run.ends)[1], high, high + Math.max(high - low, this.data.tracks[place.track].p));
    this.timeline.setUp(this.data, [low, end]);
  }

  stateAt(steps, index) {
    const trains = [], mustRideBy = new Map();
    let calledBack = [], missedBy = 0;
    for (const step of steps.slice(0, index + 1)) {
      calledBack = step.kind === "hold" ? trains.splice(step.train) : [];
      if (step.kind === "send") trains.push(step);
      if (step.kind === "missed") missedBy = step.train;
      if (step.kind === "missed" || step.kind === "hold" || step.failed) {
        for (const wagon of step.wagons) mustRideBy.set(wagon, Math.min(mustRideBy.get(wagon) ?? Infinity, missedBy));
      }
    }
    return { trains, calledBack, mustRideBy };
  }

  draw(place, steps, { stepped, cameFrom }) {
    const { data, timeline } = this, run = data.runs[runKey(place)], step = steps[place.step];
    if (this.shown !== runKey(place)) this.setUp(run, place);
    const names = run.orders.map((order) => (timeline.narrow ? shorten(data.orders[order], 7) : `Order ${shorten(data.orders[order], 14)}`));
    const { trains, calledBack, mustRideBy } = this.stateAt(steps, place.step);
    const head = 22, row = clamp((timeline.room - head) / this.wagons.length, 15, 46), height = head + row * this.wagons.length;
    const marks = timeline.begin(height, names), labels = [], middle = (wagon) => head + (this.rowOf.get(wagon) + 0.5) * row;
    if (stepped && step.wagons.length) {
      const [low, high] = extent(step.wagons.map(middle));
      timeline.reveal(low - row - head, high + row);
    }
    const rides = new Map(trains.flatMap((train) => train.wagons.map((wagon) => [wagon, train])));
    const urgent = new Set(step.kind === "send" ? [] : step.wagons), dots = [];
    const closings = closingsAt(data.rounds[place.round].steps, place.node).filter((one) => one.track === place.track);
    marks.push(...timeline.timetable(data.tracks[place.track], closings.map((one) => one.closed), 0, height));
    for (const wagon of this.wagons) {
      const y = middle(wagon), x = timeline.x(run.opens[wagon]);
      if (!timeline.inSight(y - row, y + row)) continue;
      labels.push(svg("text", { x: 6, y, class: urgent.has(wagon) ? "row in-hand" : "row" }, names[wagon]));
      const end = Math.max(timeline.x(run.ends[wagon]), x + 2), room = run.windows[wagon].length * 6.6 + 6;
      const beside = timeline.width - end > room ? { x: end + 6 } : x - timeline.left > room ? { x: x - 10, "text-anchor": "end" } : null;
      if (beside) dots.push(svg("text", { ...beside, y, class: "note plain" }, run.windows[wagon]));
      marks.push(svg("rect", {
        x, y: y - row * 0.3, width: end - x, height: row * 0.6, rx: 3,
        class: `span ${urgent.has(wagon) ? "focus" : rides.has(wagon) ? "sent" : "waiting"}`,
      }));
      if (rides.has(wagon)) dots.push(svg("circle", { cx: timeline.x(rides.get(wagon).time), cy: y, r: clamp(row * 0.24, 5, 8), class: "seat" }));
    }
    const top = timeline.scroller.scrollTop;
    let labelled = [];
    const line = (time, kind, label) => {
      const x = timeline.x(time), free = label && labelled.every((other) => Math.abs(other - x) > (step.kind === "hold" ? 66 : 50));
      marks.push(svg("line", { x1: x, x2: x, y1: top + head - 4, y2: height, class: kind }));
      if (!free) return;
      labelled = [...labelled.slice(0, 1), ...labelled.slice(-1), x];
      dots.push(svg("text", { x: clamp(x, timeline.left + label.length * 3.2, timeline.width - label.length * 3.2), y: top + 9, class: "note", "text-anchor": "middle" }, label));
    };
    if (step.kind === "missed" || step.failed) line(step.time, "departure late", `train ${step.train + 1}?`);
    if (step.kind === "hold") line(step.time, "departure late", `train ${step.train + 1} waits`);
    for (const train of trains.toReversed()) line(train.time, train === step ? "departure newest" : "departure", `train ${train.train + 1}`);
    for (const train of calledBack) line(train.time, "ghost");
    timeline.finish(labels, [...marks, ...dots]);
    this.centre = step.wagons.length ? step.wagons.flatMap((wagon) => [run.opens[wagon], step.time ?? run.ends[wagon]]) : null;
    return {
      badge: [`${rides.size} of ${this.wagons.length} wagons sent`, "plain"],
      legend: [["waiting", "window"], ["sent", "● on a train"], ["focus", "urgent"], ["ghost", "called back"], ...timetableLegend([data.tracks[place.track]], closings)],
      aside: [this.sets(run, mustRideBy)],
      numbers: {
        table: run.table, last: "Train", kindOf: (wagon) => (step.wagons.includes(wagon) ? "in-hand" : null),
        cell: (wagon) => (rides.has(wagon) ? `${rides.get(wagon).train + 1}, at ${timeText(data.time, rides.get(wagon).time / data.scale)}` : ""),
      },
      link: place.node || (cameFrom === "repair" && step.failed) ? ["Back to the repair", () => this.go({ view: "repair", step: place.node })] : null,
      cut: run.cut,
    };
  }

  sets(run, mustRideBy) {
    const trains = [...new Set(mustRideBy.values())].filter(Boolean).sort((a, b) => a - b).slice(-4);
    const members = (m) => [...new Set([...mustRideBy].sort(([a], [b]) => a - b).filter(([, by]) => by <= m).map(([wagon]) => this.data.orders[run.orders[wagon]]))];
    return html("div", { class: "sets" },
      html("div", {}, "S", html("sub", {}, "m"), ": orders found to need train m or an earlier one"),
      ...(trains.length
        ? trains.map((m) => html("b", {}, "S", html("sub", {}, String(m)), ` = {${shorten(members(m).join(", "), 40)}}`))
        : [html("b", {}, "None so far")]));
  }
}
