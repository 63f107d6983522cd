// The controls around the three views. `request` asks the server for steps not yet at hand; offline it is null.

const VIEWS = { repair: "Repair (Algorithms 3, 4)", track: "One track (Algorithm 1)", rounds: "Rounds (Algorithm 2)" };

class Player {
  constructor(root, request) {
    this.request = request;
    const button = (label, title, onclick, kind = null) => html("button", { onclick, title, "aria-label": title, class: kind }, label);
    const select = (label, key) => html("select", { "aria-label": label, onchange: (event) => this.go({ [key]: Number(event.target.value), step: 0 }) });
    this.tabs = Object.entries(VIEWS).map(([view, label]) => html("button", { role: "tab", "data-view": view, onclick: () => this.switchTo(view) }, label));
    this.round = select("Round", "round");
    this.track = select("Track", "track");
    this.badge = html("span");
    this.stage = html("div", { class: "stage" });
    this.legend = html("div", { class: "legend" });
    this.outline = html("ol", { class: "outline" });
    this.aside = html("div", { class: "aside" });
    this.sentence = html("p", { class: "sentence", "aria-live": "polite" });
    this.playButton = html("button", { class: "main", onclick: () => this.play(!this.timer) }, "Play");
    this.nextBad = button("Next bad order", "Next bad order", () => this.toNextBad());
    this.slider = html("input", { type: "range", min: 0, "aria-label": "Step", oninput: () => this.go({ step: Number(this.slider.value) }) });
    this.counter = html("span", { class: "counter" });
    this.speed = html("select", { "aria-label": "Speed", onchange: () => this.play(Boolean(this.timer)) },
      ...[0.5, 1, 2, 4, 16].map((speed) => html("option", { value: speed, selected: speed === 1 }, `${speed}×`)));
    this.zoom = html("span", { class: "zoom" },
      button("+", "Zoom in", () => this.view.timeline.zoom(0.6)),
      button("−", "Zoom out", () => this.view.timeline.zoom(1 / 0.6)),
      button("Focus", "Zoom to the order in hand", () => this.focus()),
      button("All", "Show all times", () => this.view.timeline.show(...this.view.timeline.whole)));
    this.node = html("div", { class: "player", tabindex: 0, onkeydown: (event) => this.onKey(event) },
      html("div", { class: "bar" }, html("span", { role: "tablist" }, ...this.tabs), this.round, this.track, this.badge),
      html("div", { class: "middle" },
        html("div", { class: "picture" }, this.stage, html("div", { class: "bar" }, this.legend, this.zoom)),
        html("div", { class: "side" }, this.outline, this.aside)),
      this.sentence,
      html("div", { class: "bar" },
        button("◀ Back", "Back", () => this.advance(-1)), this.playButton, button("Forward ▶", "Forward", () => this.advance(1)),
        this.nextBad, this.slider, this.counter, this.speed));
    root.replaceChildren(this.node);
    new ResizeObserver(() => this.data && this.draw()).observe(this.stage);
  }

  // New data for the same scenario keeps the zoom, and keeps the place unless the server moved it.
  load(data) {
    const same = this.data && data.scenario === this.data.scenario, moved = !same || data.visit !== this.data.visit;
    this.data = data;
    if (same) for (const view of Object.values(this.views)) view.data = data;
    if (!same || data.targets !== this.targets) {
      const redraw = () => this.draw();
      this.views = {
        repair: new RepairView(data, redraw),
        track: new TrackView(data, redraw),
        rounds: new RoundsView(data, (round) => this.go({ view: "repair", round, step: 0 })),
      };
      this.targets = data.targets;
      this.play(false);
    }
    const about = (round) => (round.outcome === "impossible" ? " (fails)" : "");
    this.round.replaceChildren(...data.rounds.map((round, i) => html("option", { value: i }, round.label + about(round))));
    this.track.replaceChildren(...data.tracks.map((track, i) => html("option", { value: i }, trackName(track, 11))));
    if (moved) {
      const firstBad = this.views.repair.steps(data.place)?.findIndex((step) => step.kind === "bad") ?? 0;
      this.place = { ...data.place, step: data.place.step ?? Math.max(firstBad, 0) };
    }
    this.go({});
  }

  get view() {
    return this.views[this.place.view];
  }

  get steps() {
    return this.view.steps(this.place) ?? [];
  }

  switchTo(view) {
    const step = this.steps[this.place.step], fromRepair = this.place.view === "repair";
    const track = fromRepair && step?.track >= 0 ? step.track : this.place.track;
    this.play(false);
    this.go({ view, track, step: view === "rounds" ? this.data.rounds.length : 0 });
  }

  go(change) {
    Object.assign(this.place, change);
    const wish = JSON.stringify([this.place.view, this.place.round, this.place.track]);
    if (!this.view.steps(this.place) && this.request && this.data.rounds.length && wish !== this.asked) this.request({ ...this.place });
    this.asked = wish;
    if (this.steps.length) this.place.step = clamp(this.place.step, 0, this.steps.length - 1);
    this.draw(true);
  }

  // Repair steps run on from one round into the next. Returns whether there was a step to take.
  advance(by) {
    const { view, round, step } = this.place, next = this.data.rounds[round + by];
    if (this.steps[step + by]) this.go({ step: step + by });
    else if (view === "repair" && next && this.steps.length && (next.steps || this.request)) this.go({ round: round + by, step: by > 0 ? 0 : Infinity });
    else return false;
    return true;
  }

  findNextBad() {
    for (let round = this.place.round; round < this.data.rounds.length; round++) {
      const after = round === this.place.round ? this.place.step : -1, { steps, repairs } = this.data.rounds[round];
      if (!steps && repairs && after < 0 && this.request) return { round, step: 1 };
      const step = steps?.findIndex((one, i) => i > after && one.kind === "bad") ?? -1;
      if (step >= 0) return { round, step };
    }
    return null;
  }

  toNextBad() {
    this.go(this.findNextBad() ?? {});
  }

  play(playing) {
    clearInterval(this.timer);
    this.timer = playing && setInterval(() => (this.node.isConnected && this.advance(1)) || this.play(false), 2200 / this.speed.value);
    this.playButton.textContent = playing ? "Pause" : "Play";
    if (playing && !this.wasPlaying && !this.advance(1)) this.go(this.place.view === "repair" ? { round: 0, step: 0 } : { step: 0 });
    this.wasPlaying = playing;
  }

  focus() {
    if (!this.view.centre) return;
    const [low, high] = extent(this.view.centre), pad = (high - low) * 0.7 + 1;
    this.view.timeline.show(low - pad, high + pad);
  }

  onKey(event) {
    const by = { ArrowLeft: -1, ArrowRight: 1, PageUp: -1, PageDown: 1 }[event.key];
    if (!by || event.target.matches("select, input")) return;
    event.preventDefault();
    this.advance(by);
  }

  draw(stepped = false) {
    const { place, view, steps } = this, step = steps[place.step];
    for (const tab of this.tabs) tab.setAttribute("aria-selected", tab.dataset.view === place.view);
    this.round.hidden = this.zoom.hidden = place.view === "rounds";
    this.track.hidden = place.view !== "track";
    this.nextBad.hidden = place.view !== "repair";
    this.nextBad.disabled = !this.findNextBad();
    this.round.value = place.round;
    this.track.value = place.track;
    this.slider.max = Math.max(steps.length - 1, 0);
    this.slider.value = step ? place.step : 0;
    this.counter.textContent = step ? `Step ${place.step + 1} of ${steps.length}` : "";
    const line = place.view === "repair" && place.step === 0 ? "alone" : step?.kind;
    this.outline.replaceChildren(...view.outline.map(([kinds, text]) =>
      html("li", { "aria-current": kinds.includes(line) && "step", class: step?.failed ? "failed" : null }, text)));
    this.legend.replaceChildren(...view.legend.map(([kind, text]) => html("span", { class: kind }, text)));
    if (!step) {
      this.stage.replaceChildren();
      this.sentence.textContent = this.request && !view.steps(place) && this.data.rounds.length ? "Recording these steps…" : "These steps were not recorded.";
      return;
    }
    if (this.stage.firstChild !== view.node) this.stage.replaceChildren(view.node);
    const { badge, aside } = view.draw(place, steps, stepped);
    const cut = place.view === "repair" ? this.data.rounds[place.round].cut : place.view === "track" && view.replay(place).cut;
    const ending = cut && place.step === steps.length - 1 ? " The recording was cut here." : "";
    this.sentence.replaceChildren(...(step.text + ending).split(/\b(S_\d+)\b/).flatMap((part, i) =>
      (i % 2 && place.view === "track" ? [part[0], html("sub", {}, part.slice(2))] : [part])));
    this.sentence.className = step.failed ? "sentence failed" : "sentence";
    this.badge.textContent = badge?.[0] ?? "";
    this.badge.className = `badge ${badge?.[1] ?? "absent"}`;
    this.aside.replaceChildren(aside ?? "");
  }
}
