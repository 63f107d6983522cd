// Algorithms 3 and 4: the schedule in hand, with its bad orders and its meets marked.

// The tries that lead to the one at step `node`, from that one up.
function triesTo(steps, node) {
  const tries = [];
  for (; node; node = steps[steps[node].fault].node) tries.push(steps[node]);
  return tries;
}

const closingsAt = (steps, node) => triesTo(steps, node).filter((step) => step.closed !== null);

class RepairView {
  constructor(data, redraw, go) {
    Object.assign(this, { data, go, picture: new TrainsPicture(data, redraw), tree: new ChoiceTree((step) => go({ step })) });
    this.timeline = this.picture.timeline;
    this.node = this.timeline.node;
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

  // The run of Algorithm 1 that gave this track its trains, as they are at the step.
  runOf(place, track) {
    const steps = this.steps(place), last = triesTo(steps, steps[place.step].node).find((step) => step.track === track);
    return { round: place.round, node: last?.node ?? 0, track };
  }

  // While the student predicts, only the fault in hand is marked.
  draw(place, steps, { stepped, predicting }) {
    const { data, picture } = this, step = steps[place.step], meet = "meet" in step.values;
    const { departures, before, bad } = this.stateAt(steps, place.step), [first, second] = step.legs;
    const trainKey = (leg) => `${data.legs.track[leg]}:${departures[leg]}`;
    const marked = [...bad].filter((leg) => !predicting || (leg === first && !meet));
    const badLegs = new Set(marked.flatMap((leg) => [leg, data.legs.onward[leg]])), crowd = new Set(step.crowd);
    const unmended = step.failed || step.kind === "meet" || step.kind === "back";
    const inMeet = new Set(meet && unmended ? step.legs.map(trainKey) : []);
    const meeting = new Set(predicting ? inMeet : step.meeting.map(trainKey));
    const kindOf = (leg) => Object.entries({
      bad: badLegs.has(leg), meets: meeting.has(trainKey(leg)), moved: before[leg] !== departures[leg],
      focus: meet ? inMeet.has(trainKey(leg)) : step.legs.includes(leg), collides: crowd.has(leg),
    }).filter(([, holds]) => holds).map(([kind]) => kind).join(" ");
    const arrival = (leg) => departures[leg] + data.tracks[data.legs.track[leg]].p;
    const unscheduled = step.failed && place.step === 0, closings = closingsAt(steps, step.node);

    this.node.classList.toggle("unscheduled", unscheduled);
    picture.draw({
      departures, before, kindOf, reveal: stepped, failed: step.failed ? step.track : -1, closings,
      inHand: step.legs.length ? step.legs.map((leg) => data.legs.track[leg]) : step.track < 0 ? [] : [step.track],
      underlay: (trainOf) => (inMeet.size ? [this.overlap(trainOf(first), trainOf(second))] : []),
      overlay: (trainOf) => [
        // With many bad orders, connectors for all would hide the one that matters.
        ...(marked.length <= 12 ? marked : []).filter((leg) => meet || leg !== first).map((leg) => this.connector(trainOf(leg), trainOf(data.legs.onward[leg]), "link")),
        ...(step.window ? this.window(step) : []),
        ...(step.closed === null ? [] : this.barred(step)),
        ...(step.legs.length && !meet ? [this.connector(trainOf(first), trainOf(second), bad.has(first) ? "link focus" : "link mended")] : []),
      ],
    });
    this.centre = step.legs.length ? step.legs.flatMap((leg) => [departures[leg], arrival(leg)]) : null;
    const run = this.runOf(place, place.track), found = data.runs[runKey(run)], legs = picture.legsOn[place.track];
    const solved = !unscheduled && !(step.failed && step.track === place.track);
    return {
      badge: unscheduled ? null : this.badge(bad, step.meeting.length),
      legend: [
        ["bad", `! ${[data.changes && "bad order", data.meets && "in a meet"].filter(Boolean).join(", or ") || "bad order"}`], ["focus", "!! under repair"],
        step.failed ? ["collides", "collides"] : ["moved", "just moved"], !step.failed && ["ghost", "old place"],
        ...timetableLegend(data.tracks, closings),
      ],
      aside: [this.tree.draw(data, steps, place.step), data.stations.length > 3 ? this.map(step.legs.length ? data.tracks[data.legs.track[first]].to : null) : null],
      numbers: {
        table: found?.table, run, last: "Leaves",
        cell: (wagon) => (solved ? timeText(data.time, departures[legs[wagon]] / data.scale) : ""),
        kindOf: (wagon) => (crowd.has(legs[wagon]) ? "collides" : step.legs.includes(legs[wagon]) ? "in-hand" : null),
      },
      link: step.track >= 0 && step.node === place.step
        ? [step.failed ? "See it fail in Algorithm 1" : "See Algorithm 1's run", () => this.go({ view: "track", ...this.runOf(place, step.track), step: step.failed ? -1 : 0 })]
        : null,
    };
  }

  badge(bad, meeting) {
    const { data } = this, count = new Set([...bad].map((leg) => data.legs.order[leg])).size;
    const parts = [(data.changes || !data.meets) && `${count} bad order${count === 1 ? "" : "s"}`, data.meets && `${meeting} trains meet`];
    return [parts.filter(Boolean).join(", "), count || meeting ? "some" : "none"];
  }

  // From the arrival at the station to the departure from it. For a bad order it points back in time.
  connector(arrives, leaves, kind) {
    const down = leaves.y > arrives.y;
    return arrow(arrives.x + arrives.width, arrives.y + (down ? arrives.height : 0), leaves.x, leaves.y + (down ? 0 : leaves.height), kind, kind === "link" ? 8 : 14);
  }

  // The time for which two opposing trains are both under way.
  overlap(...trains) {
    const x = Math.max(...trains.map((train) => train.x)), right = Math.min(...trains.map((train) => train.x + train.width));
    const [top, bottom] = extent(trains.map((train) => train.y));
    return svg("rect", { x, width: Math.max(right - x, 2), y: top - 7, height: bottom - top + trains[0].height + 14, class: "overlap" });
  }

  window(step) {
    const [leg, ...times] = step.window, name = shorten(this.data.orders[this.data.legs.order[leg]], 14);
    return this.underline(step.track, times, `window of ${name} (dotted: cut off)`);
  }

  barred({ track, closed }) {
    return this.underline(track, [closed - this.data.tracks[track].p, closed, closed, closed], "no train may leave");
  }

  // A stretch of time along the foot of a track's row, the part of it that is left, and a note.
  underline(track, times, note) {
    const { timeline, picture } = this, y = picture.bands[track].bottom - Math.max(picture.gap * 0.22, 5);
    const [from, to, keptFrom, keptTo] = times.map((time) => clamp(timeline.x(time), timeline.left, timeline.width));
    const left = Math.min(from, keptFrom), right = Math.max(to, from), onLeft = left - timeline.left > timeline.width - right;
    const fits = picture.gap > 16 && (onLeft ? left - timeline.left : timeline.width - right) > note.length * 6.4 + 8;
    return [
      svg("line", { x1: from, x2: right, y1: y, y2: y, class: "window lost" }),
      svg("line", { x1: keptFrom, x2: Math.max(keptFrom, keptTo), y1: y, y2: y, class: "window" }),
      ...(fits ? [svg("text", { x: onLeft ? left - 8 : right + 8, y: y - 1, class: "note", "text-anchor": onLeft ? "end" : "start" }, note)] : []),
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
