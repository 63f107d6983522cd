// Algorithm 1: one track's windows, and the trains as they are placed.

class TrackView {
  outline = [
    [["windows"], "Give each wagon its window"],
    [["send"], "Send the next train as early as allowed, with the k most urgent wagons"],
    [["missed"], "A window has closed: that wagon needs an earlier train"],
    [["hold"], "Make an earlier train wait for it"],
    [["impossible"], "None can: there is no schedule"],
    [["done"], "All wagons sent: done"],
  ];
  legend = [["waiting", "window"], ["sent", "● on a train"], ["focus", "urgent"], ["ghost", "called back"]];

  constructor(data, redraw) {
    this.data = data;
    this.timeline = new Timeline(redraw);
    this.node = this.timeline.node;
  }

  replay(place) {
    return this.data.trackReplays[`${place.round}:${place.track}`];
  }

  steps(place) {
    return this.replay(place)?.steps;
  }

  setUp(replay, place) {
    this.shown = `${this.data.rounds[place.round].y}:${place.track}`;
    this.names = replay.orders.map((order) => `Order ${shorten(this.data.orders[order], 14)}` + (this.data.weights ? `, weight ${this.data.weights[order]}` : ""));
    this.wagons = [...replay.opens.keys()].sort((a, b) => replay.opens[a] - replay.opens[b] || a - b);
    this.rowOf = new Map(this.wagons.map((wagon, row) => [wagon, row]));
    const [low, high] = extent([...replay.opens, ...replay.steps.map((step) => step.time ?? replay.opens[0])]);
    // Very loose windows would squeeze everything else into a corner.
    const end = clamp(extent(replay.ends)[1], high, high + Math.max(high - low, this.data.tracks[place.track].p));
    this.timeline.setUp(this.data, [low, end], this.names);
  }

  stateAt(steps, index) {
    const trains = [], mustRideBy = new Map();
    let calledBack = [], missedBy = 0;
    for (const step of steps.slice(0, index + 1)) {
      calledBack = step.kind === "hold" ? trains.splice(step.train) : [];
      if (step.kind === "send") trains.push(step);
      if (step.kind === "missed") missedBy = step.train;
      if (step.kind === "missed" || step.kind === "hold") {
        for (const wagon of step.wagons) mustRideBy.set(wagon, Math.min(mustRideBy.get(wagon) ?? Infinity, missedBy));
      }
    }
    return { trains, calledBack, mustRideBy };
  }

  draw(place, steps, stepped) {
    const replay = this.replay(place), step = steps[place.step], { timeline } = this;
    if (this.shown !== `${this.data.rounds[place.round].y}:${place.track}`) this.setUp(replay, place);
    const { trains, calledBack, mustRideBy } = this.stateAt(steps, place.step);
    const head = 26, row = clamp((timeline.room - head) / this.wagons.length, 15, 46), height = head + row * this.wagons.length;
    const marks = timeline.begin(height), labels = [], middle = (wagon) => head + (this.rowOf.get(wagon) + 0.5) * row;
    if (stepped && step.wagons.length) {
      const [low, high] = extent(step.wagons.map(middle));
      timeline.reveal(low - row - head, high + row);
    }
    const rides = new Map(trains.flatMap((train) => train.wagons.map((wagon) => [wagon, train])));
    const urgent = new Set(step.kind === "send" ? [] : step.wagons), dots = [];
    marks.push(...timeline.closures(this.data.tracks[place.track], 0, height));
    for (const wagon of this.wagons) {
      const y = middle(wagon), x = timeline.x(replay.opens[wagon]);
      if (!timeline.inSight(y - row, y + row)) continue;
      labels.push(svg("text", { x: 6, y, class: urgent.has(wagon) ? "row in-hand" : "row" }, this.names[wagon]));
      marks.push(svg("rect", {
        x, y: y - row * 0.3, width: Math.max(timeline.x(replay.ends[wagon]) - x, 2), height: row * 0.6, rx: 3,
        class: `span ${urgent.has(wagon) ? "focus" : rides.has(wagon) ? "sent" : "waiting"}`,
      }));
      if (rides.has(wagon)) dots.push(svg("circle", { cx: timeline.x(rides.get(wagon).time), cy: y, r: Math.min(row * 0.24, 8), class: "seat" }));
    }
    const top = timeline.scroller.scrollTop;
    let labelled = [];
    const line = (time, kind, label) => {
      const x = timeline.x(time), free = label && labelled.every((other) => Math.abs(other - x) > 62);
      marks.push(svg("line", { x1: x, x2: x, y1: top + head - 4, y2: height, class: kind }));
      if (!free) return;
      labelled = [...labelled.slice(0, 1), ...labelled.slice(-1), x];
      dots.push(svg("text", { x: clamp(x, timeline.left + 42, timeline.width - 40), y: top + 13, class: "note", "text-anchor": "middle" }, label));
    };
    if (step.kind === "missed") line(step.time, "departure late", `train ${step.train + 1}?`);
    if (step.kind === "hold") line(step.time, "departure late", `train ${step.train + 1} waits`);
    for (const train of trains.toReversed()) line(train.time, train === step ? "departure newest" : "departure", `train ${train.train + 1}`);
    for (const train of calledBack) line(train.time, "ghost");
    timeline.finish(labels, [...marks, ...dots]);
    this.centre = step.wagons.length ? step.wagons.flatMap((wagon) => [replay.opens[wagon], step.time ?? replay.ends[wagon]]) : null;
    return { badge: [`${rides.size} of ${this.wagons.length} wagons sent`, "plain"], aside: this.sets(replay, mustRideBy) };
  }

  sets(replay, mustRideBy) {
    const trains = [...new Set(mustRideBy.values())].sort((a, b) => a - b).slice(-4);
    const members = (m) => [...new Set([...mustRideBy].filter(([, by]) => by <= m).map(([wagon]) => this.data.orders[replay.orders[wagon]]))];
    return html("div", { class: "sets" },
      html("div", {}, "S", html("sub", {}, "m"), ": orders found to need train m or an earlier one"),
      ...(trains.length
        ? trains.map((m) => html("b", {}, "S", html("sub", {}, String(m)), ` = {${shorten(members(m).join(", "), 40)}}`))
        : [html("b", {}, "None so far")]));
  }
}
