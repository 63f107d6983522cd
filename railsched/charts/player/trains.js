// A schedule as a picture: the trains on every track, with their wagons.

const trackName = (track, most = 13) => `${shorten(track.from, most)} → ${shorten(track.to, most)}`;

// Orders' names often differ only at the end, so the middle gives way.
const abridged = (name, most) => (name.length > most ? `${name.slice(0, most - 3)}…${name.slice(-2)}` : name);
const LETTER = 0.68; // A bold letter's width in a wide font, as a share of the type's size.

class TrainsPicture {
  constructor(data, redraw) {
    this.data = data;
    this.timeline = new Timeline(redraw);
    this.legsOn = data.tracks.map(() => []);
    data.legs.track.forEach((track, leg) => this.legsOn[track].push(leg));
    // The two directions of a single track lie side by side.
    this.rows = [...new Set(data.tracks.flatMap((track, index) => (track.opposite < 0 ? [index] : [index, track.opposite])))];
    this.lanes = data.tracks.map(() => 1);
    // Lanes and the time axis fit every step, so that they never shift.
    this.end = data.begins;
    for (const departures of [data.best, ...Object.values(data.schedules).map((one) => one.departures)]) this.measure(departures, data.tracks.keys());
    for (const round of data.rounds) {
      const departures = [...data.best];
      for (const step of round.steps ?? []) {
        for (const [leg, time] of step.moved) departures[leg] = time;
        this.measure(departures, new Set(step.moved.map(([leg]) => data.legs.track[leg])));
      }
    }
    this.timeline.setUp(data, [data.begins, Math.max(this.end, data.ends)]);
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

  // The height in which every row can be read, for a page that may grow.
  get comfortable() {
    return 34 + this.lanes.reduce((sum, lanes) => sum + (lanes + 0.9) * 28 + 8, 0);
  }

  // Each train's box, and each leg's train.
  arrange(track, departures) {
    const { timeline } = this, byTime = new Map(), of = new Map();
    for (const leg of this.legsOn[track]) {
      if (!byTime.has(departures[leg])) byTime.set(departures[leg], []);
      byTime.get(departures[leg]).push(leg);
    }
    const trains = [...byTime].sort((a, b) => a[0] - b[0]).map(([time, legs], i) => {
      const x = timeline.x(time), y = this.bands[track].top + this.caption + this.gap / 2 + (i % this.lanes[track]) * this.lane;
      const train = { time, legs, x, y, width: Math.max(timeline.x(time + this.data.tracks[track].p) - x, 2), height: this.lane * 0.8 };
      for (const leg of legs) of.set(leg, train);
      return train;
    });
    return { trains, of };
  }

  // `kindOf` gives a leg's marks. `underlay` and `overlay` draw more, given the way from a leg to its train.
  draw({ departures, before = departures, kindOf, inHand = [], failed = -1, closings = [], reveal = false, underlay = () => [], overlay = () => [] }) {
    const { data, timeline } = this, { narrow } = timeline;
    const units = this.lanes.reduce((sum, lanes) => sum + lanes + 0.9, 0);
    this.caption = narrow ? 8 : 0;
    this.lane = clamp((timeline.room - this.caption * this.rows.length) / units, timeline.zoomed ? 22 : narrow ? 16 : 9, 84);
    this.gap = this.lane * 0.9;
    this.bands = [];
    let bottom = 0;
    for (const track of this.rows) this.bands[track] = { top: bottom, bottom: (bottom += this.caption + this.lanes[track] * this.lane + this.gap) };
    const marks = timeline.begin(bottom, narrow ? [] : data.tracks.map((track) => trackName(track))), labels = [], above = [];
    if (reveal && inHand.length) timeline.reveal(...extent(inHand.flatMap((track) => Object.values(this.bands[track]))));

    const arranged = new Map();
    const now = (track) => arranged.get(track) ?? arranged.set(track, this.arrange(track, departures)).get(track);
    this.rows.forEach((index, row) => {
      const track = data.tracks[index], { top, bottom } = this.bands[index], height = bottom - top;
      if (!timeline.inSight(top, bottom)) return;
      labels.push(svg("rect", { y: top, width: "100%", height, class: failed === index ? "band failed" : row % 2 ? "band" : "band odd" }));
      const kind = inHand.includes(index) ? "row in-hand" : "row";
      (narrow ? above : labels).push(svg("text", { x: 6, y: top + (narrow ? 10 : height / 2), class: kind }, trackName(track)));
      if (track.opposite >= 0 && !narrow && height > 44) labels.push(svg("text", { x: 6, y: top + height / 2 + 18, class: "aside-text" }, "single"));
      marks.push(...timeline.timetable(track, closings.filter((step) => step.track === index).map((step) => step.closed), top, height));
      if (this.legsOn[index].some((leg) => before[leg] !== departures[leg])) marks.push(...this.ghosts(this.arrange(index, before), now(index)));
      for (const train of now(index).trains) {
        if (train.x < timeline.width && train.x + train.width > timeline.left) marks.push(this.train(train, kindOf, track.p));
      }
      if (failed === index) above.push(svg("text", { x: narrow ? 18 + 7.6 * trackName(track).length : timeline.left + 4, y: top + 10, class: "verdict" }, "✕ no schedule"));
    });
    const trainOf = (leg) => now(data.legs.track[leg]).of.get(leg);
    timeline.finish(labels, [...underlay(trainOf), ...marks, ...overlay(trainOf), ...above]);
  }

  train(train, kindOf, p) {
    const { data } = this, names = train.legs.map((leg) => data.orders[data.legs.order[leg]]);
    const { x, y, width, height } = train, pad = width < 70 ? 1.5 : 4, slot = (width - 2 * pad) / names.length;
    const fitting = (letters) => Math.min(height * 0.62, 26, slot / (LETTER * letters));
    const room = Math.max(Math.floor(slot / (LETTER * 9)) - 1, 5), labels = names.map((name) => abridged(name, room));
    const letters = extent(labels.map((label) => label.length))[1], terse = fitting(letters + 2) < 11, size = fitting(letters + (terse ? 0.4 : 2));
    const at = (time, dated) => timeText(data.time, time / data.scale, dated);
    const group = svg("g", { class: "train" },
      svg("title", {}, `Leaves at ${at(train.time)} with ${shorten(names.join(", "), 200)}; arrives at ${at(train.time + p)}`),
      svg("rect", { x, y, width, height, rx: Math.min(4, height / 4), class: "body" }));
    // A train too small for its wagons' names takes the mark of the one that matters most.
    const foremost = size < 8 && [/focus/, /collides|sets-y/, /bad|meets/, /moved/].flatMap((mark) => train.legs.filter((leg) => mark.test(kindOf(leg))))[0];
    train.legs.forEach((leg, i) => {
      const kind = kindOf(leg);
      if (size < 8 && leg !== foremost) return;
      const box = size < 8 ? { x, y, width, height } : { x: x + pad + 0.75 + i * slot, y: y + height * 0.13, width: slot - 1.5, height: height * 0.74 };
      const mark = /bad|meets/.test(kind) && !terse ? (kind.includes("focus") ? " !!" : " !") : "";
      group.append(svg("g", { class: `wagon ${kind}`, "data-order": names[i] },
        svg("rect", { ...box, rx: 3 }),
        size < 8 ? null : svg("text", { x: box.x + box.width / 2, y: y + height / 2, "font-size": size }, labels[i] + mark)));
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
}
