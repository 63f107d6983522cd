// Algorithm 2: each round's schedule with the orders that set y, and y falling round by round.

class RoundsView {
  constructor(data, redraw, go) {
    Object.assign(this, { data, go, picture: new TrainsPicture(data, redraw) });
    this.timeline = this.picture.timeline;
    this.node = this.timeline.node;
  }

  steps() {
    return this.data.roundSteps;
  }

  lacks(place) {
    return !this.data.schedules[this.data.roundSteps[place.step].shown];
  }

  draw(place, steps, { stepped }) {
    const { data } = this, step = steps[place.step], schedule = data.schedules[step.shown], setters = new Set(steps[step.shown].setters);
    const sets = (leg) => setters.has(data.legs.order[leg]), legs = [...data.legs.order.keys()].filter(sets);
    this.node.classList.toggle("unscheduled", !schedule);
    const departures = schedule?.departures ?? data.best;
    this.picture.draw({ departures, kindOf: (leg) => (schedule && sets(leg) ? "sets-y" : ""), inHand: [data.legs.track[legs.at(-1)]], reveal: stepped });
    this.centre = legs.flatMap((leg) => [departures[leg], departures[leg] + data.tracks[data.legs.track[leg]].p]);
    return {
      badge: [schedule ? `Schedule of ${step.shown ? data.rounds[step.shown - 1].name.toLowerCase() : "the start"}` : "Schedule not at hand", "plain"],
      legend: [["focus", "sets y: its w·L is the maximum"], ...timetableLegend(data.tracks)],
      aside: [this.chart(steps, place.step)],
      numbers: { table: schedule?.table, kindOf: (order) => (setters.has(order) ? "in-hand" : null) },
      link: place.step ? ["Open this round's steps", () => this.go({ view: data.changes || data.meets ? "repair" : "track", round: place.step - 1, node: 0, step: 0 })] : null,
    };
  }

  // The objective by round, over the makespan that it costs.
  chart(steps, current) {
    const { data } = this, [width, height, left, top, bottom] = [290, 190, 58, 44, 146];
    const points = steps.map((step, index) => ({ ...step, index, value: step.objective ?? data.rounds[index - 1].y }));
    const [low, high] = extent(points.map((point) => point.value)), few = points.length <= 6;
    const x = (point) => left + ((point.index + 0.5) / points.length) * (width - left);
    const y = (point) => bottom - 12 - ((point.value - low) / (high - low || 1)) * (bottom - 12 - top);
    const text = (at, down, words, kind = "small centred") => svg("text", { x: at, y: down, class: kind }, words);
    const shown = points.slice(0, current + 1), line = shown.filter((point) => !data.rounds[point.index - 1]?.own);
    return svg("svg", { class: "rounds", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "The objective by round" },
      text(0, 12, `${data.objectiveName}, by round`, "small heading"), text(0, bottom + 16, "Round", "small"), text(0, bottom + 34, "Ends at", "small"),
      svg("line", { x2: width, y1: bottom, y2: bottom, class: "grid" }),
      svg("polyline", { points: line.map((point) => `${x(point)},${y(point)}`).join(" "), class: "trend" }),
      ...shown.map((point) => {
        const named = few || point.index === current, sign = point.objective !== null ? "" : point.failed ? "✕" : "?";
        const middle = clamp(x(point), left + 14, width - 22), name = data.rounds[point.index - 1]?.own ? "yours" : String(point.index || "start");
        return svg("g", { class: sign ? "point unmet" : "point", onclick: () => this.go({ step: point.index }) },
          svg("circle", { cx: x(point), cy: y(point), r: point.index === current ? 9 : few ? 7 : 3 }),
          sign ? text(x(point), y(point) + 4, sign, "small centred sign") : null,
          ...(named ? [
            text(middle, y(point) - 13, (sign ? "< " : "") + numberText(point.value)), text(middle, bottom + 16, name),
            text(middle, bottom + 34, sign ? "–" : timeText(data.time, point.makespan / data.scale, false)),
          ] : []));
      }));
  }
}
