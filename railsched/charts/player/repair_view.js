// Algorithms 3 and 4: the trains on every track, with the bad orders marked.

const trackName = (track, most = 13) => `${shorten(track.from, most)} → ${shorten(track.to, most)}`;

class RepairView {
  outline = [
    [["alone"], "Schedule each track alone"],
    [["bad"], "Take the first bad order"],
    [["method1"], "Method 1: hold it for a later train"],
    [["method2"], "If that fails, Method 2: send it earlier"],
    [["back", "impossible"], "If both fail, go back; with nothing to undo, there is no schedule"],
    [["done"], "No bad order left: done"],
  ];
  legend = [["bad", "! bad order"], ["focus", "!! under repair"], ["moved", "just moved"], ["ghost", "old place"]];

  constructor(data, redraw) {
    this.data = data;
    this.timeline = new Timeline(redraw);
    this.node = this.timeline.node;
    this.legsOn = data.tracks.map(() => []);
    data.legs.track.forEach((track, leg) => this.legsOn[track].push(leg));
    this.lanes = data.tracks.map(() => 1);
    // Lanes and the time axis fit every step, so that they never shift.
    this.end = data.begins;
    this.measure(data.best, data.tracks.keys());
    for (const round of data.rounds) {
      const departures = [...data.best];
      for (const step of round.steps ?? []) {
        for (const [leg, time] of step.moved) departures[leg] = time;
        this.measure(departures, new Set(step.moved.map(([leg]) => data.legs.track[leg])));
      }
    }
    this.timeline.setUp(data, [data.begins, this.end], data.tracks.map((track) => trackName(track)));
  }

  measure(departures, tracks) {
    for (const track of tracks) {
      const times = [...new Set(this.legsOn[track].map((leg) => departures[leg]))].sort((a, b) => a - b);
      const p = this.data.tracks[track].p;
      this.end = Math.max(this.end, times.at(-1) + p);
      for (let i = 0; i < times.length; i++) {
        while (this.lanes[track] < 6 && times[i + this.lanes[track]] < times[i] + p) this.lanes[track]++;
      }
    }
  }

  steps(place) {
    return this.data.rounds[place.round]?.steps;
  }

  stateAt(steps, index) {
    const departures = [...this.data.best], bad = new Set();
    let before = departures;
    for (let i = 0; i <= index; i++) {
      if (i === index && i > 0) before = [...departures];
      for (const [leg, time] of steps[i].moved) departures[leg] = time;
      for (const leg of steps[i].now_bad) bad.add(leg);
      for (const leg of steps[i].now_good) bad.delete(leg);
    }
    return { departures, before, bad };
  }

  // Each train's box, and each leg's train.
  arrange(track, departures) {
    const { timeline } = this, byTime = new Map(), of = new Map();
    for (const leg of this.legsOn[track]) {
      if (!byTime.has(departures[leg])) byTime.set(departures[leg], []);
      byTime.get(departures[leg]).push(leg);
    }
    const trains = [...byTime].sort((a, b) => a[0] - b[0]).map(([time, legs], i) => {
      const x = timeline.x(time), y = this.tops[track] + this.gap / 2 + (i % this.lanes[track]) * this.lane;
      const train = { time, legs, x, y, width: Math.max(timeline.x(time + this.data.tracks[track].p) - x, 2), height: this.lane * 0.8 };
      for (const leg of legs) of.set(leg, train);
      return train;
    });
    return { trains, of };
  }

  draw(place, steps, stepped) {
    const { data, timeline } = this, step = steps[place.step];
    const { departures, before, bad } = this.stateAt(steps, place.step);
    const units = this.lanes.reduce((sum, lanes) => sum + lanes + 0.9, 0);
    this.lane = clamp(timeline.room / units, 9, 96);
    this.gap = this.lane * 0.9;
    this.tops = [0];
    for (const lanes of this.lanes) this.tops.push(this.tops.at(-1) + lanes * this.lane + this.gap);
    const marks = timeline.begin(this.tops.at(-1)), labels = [], above = [];
    const onward = step.leg >= 0 ? data.legs.onward[step.leg] : -1;
    const inHand = step.leg >= 0 ? [data.legs.track[step.leg], data.legs.track[onward]] : [step.track];
    if (stepped && inHand[0] >= 0) timeline.reveal(this.tops[inHand[0]], this.tops[inHand.at(-1) + 1]);

    const arranged = new Map();
    const now = (track) => arranged.get(track) ?? arranged.set(track, this.arrange(track, departures)).get(track);
    const trainOf = (leg) => now(data.legs.track[leg]).of.get(leg);
    const badLegs = new Set([...bad].flatMap((leg) => [leg, data.legs.onward[leg]]));
    const kindOf = (leg) => [
      badLegs.has(leg) ? "bad" : "",
      leg === step.leg || leg === onward ? "focus" : "",
      before[leg] !== departures[leg] ? "moved" : "",
    ].join(" ");

    data.tracks.forEach((track, index) => {
      const top = this.tops[index], height = this.tops[index + 1] - top;
      if (!timeline.inSight(top, top + height)) return;
      const failed = step.failed && step.track === index;
      labels.push(svg("rect", { y: top, width: "100%", height, class: failed ? "band failed" : index % 2 ? "band" : "band odd" }));
      labels.push(svg("text", { x: 6, y: top + height / 2, class: inHand.includes(index) ? "row in-hand" : "row" }, trackName(track)));
      marks.push(...timeline.closures(track, top, height));
      if (this.legsOn[index].some((leg) => before[leg] !== departures[leg])) marks.push(...this.ghosts(this.arrange(index, before), now(index)));
      for (const train of now(index).trains) {
        if (train.x < timeline.width && train.x + train.width > timeline.left) marks.push(this.train(train, kindOf, step.failed && place.step === 0));
      }
      if (failed) above.push(svg("text", { x: timeline.width - 4, y: top + 16, class: "verdict" }, "✕ no schedule on this track"));
    });
    // With many bad orders, connectors for all would hide the one that matters.
    for (const leg of bad.size <= 12 ? bad : []) {
      if (leg !== step.leg) above.push(this.connector(trainOf(leg), trainOf(data.legs.onward[leg]), "link"));
    }
    if (step.window) above.push(...this.window(step));
    this.centre = null;
    if (step.leg >= 0) {
      above.push(this.connector(trainOf(step.leg), trainOf(onward), bad.has(step.leg) ? "link focus" : "link mended"));
      this.centre = [departures[step.leg], departures[onward] + data.tracks[inHand[1]].p, departures[step.leg] + data.tracks[inHand[0]].p];
    }
    timeline.finish(labels, [...marks, ...above]);
    const count = new Set([...bad].map((leg) => data.legs.order[leg])).size;
    return {
      badge: step.failed && place.step === 0 ? null : [`${count} bad order${count === 1 ? "" : "s"}`, count ? "some" : "none"],
      aside: data.stations.length > 3 ? this.map(step.leg >= 0 ? data.tracks[inHand[0]].to : null) : null,
    };
  }

  train(train, kindOf, faded) {
    const names = train.legs.map((leg) => this.data.orders[this.data.legs.order[leg]]);
    const { x, y, width, height } = train, slot = (width - 8) / names.length;
    const size = Math.min(height * 0.6, 26, slot / (0.62 * (extent(names.map((name) => name.length))[1] + 2)));
    const group = svg("g", { class: faded ? "train faded" : "train" },
      svg("title", {}, `Leaves at ${timeText(this.data.time, train.time / this.data.scale)} with ${shorten(names.join(", "), 200)}`),
      svg("rect", { x, y, width, height, rx: Math.min(4, height / 4), class: "body" }));
    train.legs.forEach((leg, i) => {
      const kind = kindOf(leg);
      if (size < 8 && !kind.trim()) return;
      const box = size < 8 ? { x, y, width, height } : { x: x + 5 + i * slot, y: y + height * 0.13, width: slot - 2, height: height * 0.74 };
      const mark = kind.includes("bad") ? (kind.includes("focus") ? " !!" : " !") : "";
      group.append(svg("g", { class: `wagon ${kind}`, "data-order": names[i] },
        svg("rect", { ...box, rx: 3 }),
        size < 8 ? null : svg("text", { x: box.x + box.width / 2, y: y + height / 2, "font-size": size }, names[i] + mark)));
    });
    return group;
  }

  ghosts(old, now) {
    const marks = [];
    for (const train of old.trains) {
      const gone = train.legs.filter((leg) => now.of.get(leg).time !== train.time);
      if (!gone.length) continue;
      marks.push(svg("rect", { x: train.x - 2, y: train.y - this.lane * 0.06, width: train.width + 4, height: train.height + this.lane * 0.12, rx: 5, class: "ghost" }));
      for (const next of new Set(gone.map((leg) => now.of.get(leg)))) {
        if (marks.length < 24) marks.push(arrow(train.x, train.y - 2, next.x, next.y - 2, "shift", 7, Math.min(this.gap * 0.7, 24)));
      }
    }
    return marks;
  }

  // From the arrival at the station to the departure from it. For a bad order it points back in time.
  connector(arrives, leaves, kind) {
    const down = leaves.y > arrives.y;
    return arrow(arrives.x + arrives.width, arrives.y + (down ? arrives.height : 0), leaves.x, leaves.y + (down ? 0 : leaves.height), kind, kind === "link" ? 8 : 14);
  }

  window(step) {
    const [leg, ...times] = step.window, { timeline } = this;
    const [opened, ended, opens, ends] = times.map((time) => clamp(timeline.x(time), timeline.left, timeline.width));
    const y = this.tops[step.track + 1] - Math.max(this.gap * 0.22, 4);
    const name = shorten(this.data.orders[this.data.legs.order[leg]], 14), left = Math.min(opened, opens), right = Math.max(ended, opened);
    const roomLeft = left - timeline.left > timeline.width - right;
    return [
      svg("line", { x1: opened, x2: right, y1: y, y2: y, class: "window lost" }),
      svg("line", { x1: opens, x2: Math.max(opens, ends), y1: y, y2: y, class: "window" }),
      svg("text", { x: roomLeft ? left - 8 : Math.min(right + 8, timeline.width - 240), y, class: "note", "text-anchor": roomLeft ? "end" : "start" },
        `order ${name}'s window (dotted: cut off)`),
    ];
  }

  map(inHand) {
    const { stations, tracks } = this.data, [width, height] = [220, 110];
    const [xs, ys] = ["x", "y"].map((axis) => extent(stations.map((station) => station[axis])));
    const fit = (value, [low, high], size) => (high > low ? 22 + ((value - low) / (high - low)) * (size - 44) : size / 2);
    const at = new Map(stations.map((s) => [s.name, [fit(s.x, xs, width), fit(s.y, ys, height)]]));
    const picture = svg("svg", { class: "map", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "The network" });
    for (const track of tracks) {
      const [[x1, y1], [x2, y2]] = [at.get(track.from), at.get(track.to)];
      picture.append(svg("line", { x1, y1, x2, y2 }));
    }
    for (const [name, [x, y]] of at) {
      const marked = name === inHand, named = marked || (stations.length <= 8 && name.length <= 3);
      picture.append(svg("circle", { cx: x, cy: y, r: marked ? 8 : stations.length > 20 ? 2 : 4, class: marked ? "in-hand" : null }));
      if (named) picture.append(svg("text", { x: clamp(x, 3.5 * name.length, width - 3.5 * name.length), y: y - 11 }, shorten(name, 20)));
    }
    return picture;
  }
}
