// The controls around the three views. `request` asks the server for steps not yet at hand; offline it is null.
// A place is { view, round, track, node, step }, where step −1 is the last.

const VIEWS = { repair: ["Repair", " (Algorithms 3, 4)"], track: ["One track", " (Algorithm 1)"], rounds: ["Rounds", " (Algorithm 2)"] };
// A box in which something was just picked keeps the focus, but has no use for the keys.
const NEEDS_KEYS = "input:not([aria-expanded=false]), textarea, select, [role=slider], [role=dialog], [role=listbox]";

class Player {
  constructor(root, request) {
    this.request = request;
    const button = (label, title, onclick, kind = null) => html("button", { onclick, title, "aria-label": title, class: kind }, ...[label].flat());
    const select = (label, change) => html("select", { "aria-label": label, onchange: (event) => this.go(change(Number(event.target.value))) });
    const toggle = (label, onchange) => {
      const box = html("input", { type: "checkbox", role: "switch", onchange });
      return [box, html("label", { class: "switch" }, box, label)];
    };
    const wide = (text) => html("span", { class: "wide" }, text);
    this.tabs = Object.entries(VIEWS).map(([view, [name, more]]) => html("button", { role: "tab", "data-view": view, onclick: () => this.switchTo(view) }, name, wide(more)));
    this.round = select("Round", (round) => ({ round, node: 0, step: 0 }));
    this.track = select("Track", (track) => (this.place.view === "track" ? { track, node: 0, step: 0 } : { track }));
    this.badge = html("span");
    this.stage = html("div", { class: "stage" });
    this.legend = html("div", { class: "legend" });
    this.outline = html("ol", { class: "outline", "aria-label": "Rules" });
    this.aside = html("div", { class: "aside" });
    this.sentence = html("p", { class: "sentence", "aria-live": "polite" });
    this.link = html("button", { class: "link-button" });
    this.proceed = html("button", { class: "link-button", onclick: () => this.advance(1) });
    this.speech = html("div", { class: "speech" }, this.sentence, html("span", { class: "ways-on" }, this.link, this.proceed));
    this.numbers = new NumbersTable(request && ((run) => request({ ...this.place, ...run })));
    this.quiz = new Quiz(() => this.answered());
    this.playButton = html("button", { class: "main", onclick: () => this.play(!this.timer) }, "Play");
    this.nextFault = html("button", { class: "next-fault", onclick: () => this.toNextFault() });
    this.slider = html("input", { type: "range", min: 0, "aria-label": "Step", oninput: () => this.go({ step: Number(this.slider.value) }) });
    this.counter = html("span", { class: "counter" });
    this.speed = html("select", { "aria-label": "Speed", onchange: () => this.play(Boolean(this.timer)) },
      ...[0.5, 1, 2, 4, 16].map((speed) => html("option", { value: speed, selected: speed === 1 }, `${speed}×`)));
    let predict, numbers;
    [this.predict, predict] = toggle("Predict", () => this.go({}));
    [this.showNumbers, numbers] = toggle("Numbers", () => this.chooseNumbers());
    const zoom = html("span", { class: "zoom" }, numbers,
      button("+", "Zoom in", () => this.view.timeline.zoom(0.6)),
      button("−", "Zoom out", () => this.view.timeline.zoom(1 / 0.6)),
      button("Focus", "Zoom to the order in hand", () => this.focus()),
      button("All", "Show all times", () => this.view.timeline.show(...this.view.timeline.whole)));
    this.node = html("div", { class: "player", tabindex: 0 },
      html("div", { class: "bar top" }, html("span", { role: "tablist" }, ...this.tabs), this.round, this.track, this.badge),
      html("div", { class: "middle" },
        html("div", { class: "picture" }, this.stage, html("div", { class: "bar" }, this.legend, zoom), this.numbers.node),
        html("div", { class: "side" }, this.outline, this.aside)),
      html("div", { class: "foot" }, this.speech,
        html("div", { class: "bar" },
          button(["◀", wide(" Back")], "Back", () => this.advance(-1)), this.playButton, button([wide("Forward "), "▶"], "Forward", () => this.advance(1)),
          predict, this.nextFault, this.slider, this.counter, this.speed)));
    root.classList.add("player-frame");
    root.replaceChildren(this.node);
    new ResizeObserver(() => this.data && this.draw()).observe(this.stage);
    new ResizeObserver(() => this.fit()).observe(root);
    // Keys are heard on the whole page, until the page that held this player is left.
    const onKey = (event) => (root.isConnected ? this.stepByKey(event) : document.removeEventListener("keydown", onKey, true));
    document.addEventListener("keydown", onKey, true);
  }

  // Takes the height that is left below whatever stands above it.
  fit() {
    let above = this.node.getBoundingClientRect().top;
    for (let node = this.node; node; node = node.parentNode ?? node.host) above += node.scrollTop ?? 0;
    requestAnimationFrame(() => this.node.style.setProperty("--around", `${Math.ceil(above) + 18}px`));
  }

  // New data for the same scenario keeps the zoom, and keeps the place unless the server moved it.
  load(data) {
    const same = this.data && data.scenario === this.data.scenario, moved = !same || data.visit !== this.data.visit;
    if (!this.data) this.predict.checked = data.predict;
    this.data = data;
    if (same) for (const view of Object.values(this.views)) view.data = data;
    else this.quiz.marks.clear();
    if (!same || data.targets !== this.targets) {
      const hooks = [data, () => this.draw(), (change) => this.go(change)];
      this.views = { repair: new RepairView(...hooks), track: new TrackView(...hooks), rounds: new RoundsView(...hooks) };
      this.targets = data.targets;
      this.play(false);
    }
    this.track.replaceChildren(...data.tracks.map((track, i) => html("option", { value: i }, trackName(track, 11))));
    this.round.replaceChildren(...data.rounds.map((_, i) => html("option", { value: i })));
    this.nextFault.textContent = data.meets ? (data.changes ? "Next repair" : "Next meet") : "Next bad order";
    if (moved) {
      this.place = null;
      this.go(data.place);
    } else this.settle();
    if (!same && this.large && this.place.view === "repair") this.focus();
    this.fit();
  }

  get view() {
    return this.views[this.place.view];
  }

  get steps() {
    return this.view.steps(this.place) ?? [];
  }

  // Too many wagons to read in one picture.
  get large() {
    return this.data.legs.order.length > 40;
  }

  switchTo(view) {
    const { place } = this, fromRepair = place.view === "repair" && this.steps.length;
    this.play(false);
    if (view === "track" && fromRepair) this.go({ view, ...this.view.runOf(place, place.track), step: 0 });
    else this.go({ view, node: 0, step: view === "repair" && place.view === "track" ? place.node : 0 });
  }

  // `change` is the part of the place that is new.
  go(change, keepQuiz = false) {
    if ("view" in change) this.cameFrom = this.place?.view;
    this.place = { ...this.place, ...change };
    if (!keepQuiz) this.quiz.close();
    const track = this.place.view === "repair" && "step" in change ? this.steps.at(this.place.step)?.track : -1;
    if (track >= 0) this.place.track = track;
    this.settle();
  }

  // Asks once for what the place lacks, and draws what is there.
  settle() {
    const { place, view, steps } = this;
    if (steps.length) place.step = place.step < 0 ? steps.length - 1 : Math.min(place.step, steps.length - 1);
    const lacking = !view.steps(place) || view.lacks?.(place), wish = lacking && JSON.stringify(place);
    if (lacking && this.request && wish !== this.asked) this.request({ ...place });
    this.asked = wish;
    this.draw(true);
    if (!lacking && view.centre) view.timeline.follow(...extent(view.centre));
  }

  // The last answer reveals the step that it was about, so the verdict stands beside its picture.
  answered() {
    if (this.quiz.over) this.go({ step: this.place.step + 1 }, true);
    else this.draw();
    this.keepInSight();
  }

  // The place one step on or back, or null. Steps run on from one round into the next.
  neighbour(by) {
    const { place, steps } = this;
    if (steps[place.step + by]) return { step: place.step + by };
    const round = place.round + by, runsOn = place.view === "repair" || (place.view === "track" && !place.node);
    const exists = runsOn && steps.length && this.data.rounds[round] && (this.request || this.view.steps({ ...place, round }));
    return exists ? { round, step: by > 0 ? 0 : -1 } : null;
  }

  // Returns whether there is more to play.
  advance(by) {
    const { place, quiz } = this, next = this.steps[place.step + by];
    if (quiz.waiting) {
      if (by > 0) quiz.proceed();
      else this.go({});
    } else if (by > 0 && this.predict.checked && next?.questions?.length) {
      quiz.open(next, JSON.stringify([place.view, this.data.rounds[place.round].y, place.step, place.view === "track" && runKey(place)]));
      if (place.view === "repair" && next.node === place.step + 1) place.track = next.track;
      this.draw();
    } else if (this.neighbour(by)) this.go(this.neighbour(by));
    else return false;
    this.keepInSight();
    return !quiz.waiting;
  }

  // On a phone the sentence may have come to cover the picture.
  keepInSight() {
    if (this.stage.getBoundingClientRect().bottom > this.speech.getBoundingClientRect().top) this.node.scrollIntoView();
  }

  findNextFault() {
    for (let round = this.place.round; round < this.data.rounds.length; round++) {
      const after = round === this.place.round ? this.place.step : -1, { steps, repairs } = this.data.rounds[round];
      if (!steps && repairs && after < 0 && this.request) return { round, step: 1 };
      const step = steps?.findIndex((one, i) => i > after && one.fault === i) ?? -1;
      if (step >= 0) return { round, step };
    }
    return null;
  }

  toNextFault() {
    const { round, step } = this.findNextFault(), asks = this.predict.checked && this.data.rounds[round].steps;
    this.go({ round, step: asks ? step - 1 : step });
    if (asks) this.advance(1);
  }

  play(playing) {
    const starts = playing && !this.timer;
    clearInterval(this.timer);
    this.timer = playing && setInterval(() => (this.node.isConnected && !this.quiz.waiting && this.advance(1)) || this.play(false), 2200 / this.speed.value);
    this.playButton.textContent = playing ? "Pause" : "Play";
    if (!starts || this.advance(1)) return;
    if (this.quiz.waiting) this.play(false);
    else this.go({ round: this.place.node && this.place.view === "track" ? this.place.round : 0, step: 0 });
  }

  focus() {
    if (!this.view.centre) return;
    const [low, high] = extent(this.view.centre), pad = (high - low) * 0.7 + 1;
    this.view.timeline.show(low - pad, high + pad);
    this.draw(true);
  }

  // The keys work anywhere on the page, but for in fields and dialogs, which need them.
  stepByKey(event) {
    const by = { ArrowLeft: -1, ArrowRight: 1, PageUp: -1, PageDown: 1 }[event.key], path = event.composedPath();
    const taken = !path.includes(this.node) && path.some((node) => node.matches?.(NEEDS_KEYS));
    if (!by || taken || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.advance(by);
  }

  chooseNumbers() {
    this.numbersWanted = this.showNumbers.checked;
    this.draw(true);
  }

  draw(stepped = false) {
    const { place, view, steps, data } = this, step = steps[place.step], predicting = this.predict.checked;
    // Unless asked for, the numbers leave the room to a picture that needs it.
    const crowded = this.large || (!predicting && view.picture?.comfortable > this.node.clientHeight * 0.55 && this.node.clientWidth > 700);
    this.showNumbers.checked = this.numbersWanted ?? !crowded;
    this.numbers.node.hidden = !this.showNumbers.checked || !step;
    const rows = place.view === "rounds" ? data.orders.length : extent(this.views.repair.picture.legsOn.map((legs) => legs.length))[1];
    this.numbers.node.style.setProperty("--rows", Math.min(rows, 12));
    this.drawControls(step);
    this.drawRules(step);
    if (!step) {
      this.stage.replaceChildren();
      this.aside.replaceChildren();
      this.say([this.request && !view.steps(place) ? "Recording these steps…" : "These steps were not recorded."], "");
      return;
    }
    if (this.stage.firstChild !== view.node) this.stage.replaceChildren(view.node);
    this.stage.style.setProperty("--comfortable", `${view.picture?.comfortable ?? 52 + 24 * data.runs[runKey(place)].orders.length}px`);
    const drawn = view.draw(place, steps, { stepped, predicting, cameFrom: this.cameFrom });
    const [badge, tone] = predicting && place.view !== "rounds" ? [this.quiz.score, "plain"] : drawn.badge ?? ["", "absent"];
    this.badge.textContent = badge;
    this.badge.className = `badge ${tone}`;
    this.legend.replaceChildren(...drawn.legend.filter(Boolean).map(([kind, text]) => html("span", { class: kind }, text)));
    this.aside.replaceChildren(...drawn.aside.filter(Boolean));
    if (!this.numbers.node.hidden) this.numbers.draw(drawn.numbers, stepped);
    const cut = (place.view === "repair" ? data.rounds[place.round].cut : drawn.cut) && place.step === steps.length - 1;
    const { quiz } = this, more = quiz.waiting || this.neighbour(1);
    if (quiz.question) this.say(quiz.content(), quiz.verdict ?? "", quiz.over && drawn.link, more && quiz.action);
    else this.say([unbroken(step.text) + (cut ? " The recording was cut here." : "")], step.failed ? "failed" : "", drawn.link);
  }

  // `link` is a label and what a click does. `proceed` labels a button that steps forward.
  say(content, tone, link, proceed) {
    const active = this.node.getRootNode().activeElement, option = active?.dataset?.option;
    this.sentence.replaceChildren(...content);
    this.speech.className = `speech ${tone}`;
    this.link.hidden = !link;
    [this.link.textContent, this.link.onclick] = link || ["", null];
    this.proceed.hidden = !proceed;
    this.proceed.textContent = proceed || "";
    if (option) (this.sentence.querySelector(`[data-option="${option}"]`) ?? this.proceed).focus({ preventScroll: true });
  }

  drawControls(step) {
    const { place, steps, data } = this;
    for (const tab of this.tabs) tab.setAttribute("aria-selected", tab.dataset.view === place.view);
    data.rounds.forEach((round, i) => {
      const text = `${round.name}: y = ${round.yText}${round.outcome === "impossible" && !this.predict.checked ? " (fails)" : ""}`;
      if (this.round.options[i].text !== text) this.round.options[i].text = text;
    });
    this.round.hidden = place.view === "rounds";
    this.track.hidden = data.tracks.length < 2 || place.view === "rounds" || (place.view === "repair" && this.numbers.node.hidden);
    this.nextFault.hidden = place.view !== "repair";
    this.nextFault.disabled = !this.findNextFault();
    this.round.value = place.round;
    this.track.value = place.track;
    this.slider.max = Math.max(steps.length - 1, 0);
    this.slider.value = step ? place.step : 0;
    this.counter.textContent = step ? `Step ${place.step + 1} of ${steps.length}` : "";
  }

  // The rule in force is the last that the step has values for.
  drawRules(step) {
    const values = step?.values ?? {}, current = Object.keys(values).at(-1);
    this.outline.replaceChildren(...Object.entries(this.data.rules[this.place.view]).map(([rule, text]) =>
      html("li", { "aria-current": rule === current && "step", class: step?.failed ? "failed" : null },
        text, rule in values ? html("span", { class: "values" }, values[rule]) : null)));
  }
}
