// The network canvas. Edits show at once, wait in a queue until the server has them, and are then
// replaced by the server's picture of the network.

const HINT = "Click empty space to add a station. Drag from a dot to link it or grow a branch. " +
  "Drag a name to move it. Click to select. Drag the background to pan, scroll to zoom.";
const SLOP = 5;

class Canvas {
  constructor(root) {
    this.picture = svg("svg", { class: "picture", role: "img", "aria-label": "The network; the tables below edit it too" });
    this.message = html("div", { class: "message", role: "alert", hidden: "" });
    const button = (label, title, onclick) => html("button", { title, "aria-label": title, onclick }, label);
    this.single = button("Single track", "Make the selected link single or double track (S)", () => this.toggleSingle());
    this.node = html("div", { class: "canvas", tabindex: 0, onkeydown: (event) => this.onKey(event) },
      this.picture,
      html("div", { class: "tools" }, this.single,
        button("+", "Zoom in", () => this.zoom(1.3)), button("−", "Zoom out", () => this.zoom(1 / 1.3)),
        button("Fit", "Fit", () => this.fit()), button("Tidy", "Tidy the layout", () => this.send({ kind: "tidy" }))),
      this.message, html("div", { class: "hint" }, HINT));
    root.append(this.node);
    Object.assign(this, { client: Math.random().toString(36).slice(2), sent: 0, pending: [], drag: null });
    this.picture.onpointerdown = (event) => this.onDown(event);
    this.picture.onpointermove = (event) => this.onMove(event);
    this.picture.onpointerup = (event) => this.onUp(event);
    this.picture.onpointercancel = () => (this.drag = null);
    this.picture.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 600), this.pointer(event));
    }, { passive: false });
    new ResizeObserver(() => this.data && (this.steered ? this.draw() : this.fit())).observe(this.node);
  }

  load(data, transmit) {
    const refit = data.view !== this.data?.view;
    Object.assign(this, { data, transmit });
    if (data.client === this.client) this.pending = this.pending.filter((edit) => edit.number > data.done);
    this.rebuild();
    if (refit || (!this.pending.length && this.stations.size && ![...this.stations.values()].some((s) => this.inSight(s)))) this.fit();
    else this.draw();
  }

  rebuild() {
    this.stations = new Map(this.data.stations.map((station) => [station.name, { ...station }]));
    this.links = this.data.links.map((link) => ({ ...link }));
    this.selected = this.data.selected;
    for (const edit of this.pending) {
      if (edit.kind === "add") this.stations.set(edit.name, { name: edit.name, x: edit.x, y: edit.y });
      if (edit.kind === "move" && this.stations.has(edit.name)) Object.assign(this.stations.get(edit.name), { x: edit.x, y: edit.y });
      if (edit.from) this.links.push({ a: edit.from, b: edit.name, label: "" });
      if (edit.kind === "select") this.selected = edit.names;
      if (edit.kind === "single") Object.assign(this.linkOf(edit.names) ?? {}, { single: edit.single });
    }
    this.links = this.links.filter((link) => this.stations.has(link.a) && this.stations.has(link.b));
  }

  linkOf(names) {
    return this.links.find(({ a, b }) => names.includes(a) && names.includes(b));
  }

  toggleSingle() {
    const link = this.linkOf(this.selected);
    if (link) this.send({ kind: "single", names: [link.a, link.b], single: !link.single });
  }

  send(edit) {
    this.steered = true;
    this.message.hidden = true;
    this.pending.push({ ...edit, number: ++this.sent });
    this.transmit({ client: this.client, edits: [...this.pending] });
    this.rebuild();
    this.draw();
  }

  // The view may stretch one axis, so that a long, flat network still fills the canvas.
  fit() {
    const { clientWidth: width, clientHeight: height } = this.picture, all = [...this.stations.values()];
    const [[left, right], [top, bottom]] = all.length ? ["x", "y"].map((axis) => extent(all.map((s) => s[axis]))) : [[0, 0], [0, 0]];
    const outermost = all.filter((s) => s.x === left || s.x === right).map((s) => Math.min(s.name.length, 22));
    const margins = Math.max(100, 7.5 * Math.max(0, ...outermost) + 36);
    const [wide, tall] = [clamp((width - margins) / (right - left), 1e-4, 1.5), clamp((height - 90) / (bottom - top), 1e-4, 1.5)];
    const [kx, ky] = [Math.min(wide, tall * 3), Math.min(tall, wide * 3)];
    this.view = { kx, ky, x: width / 2 - (kx * (left + right)) / 2, y: height / 2 + 12 - (ky * (top + bottom)) / 2 };
    this.steered = false;
    this.draw();
  }

  zoom(factor, [x, y] = [this.picture.clientWidth / 2, this.picture.clientHeight / 2]) {
    const { view } = this, by = clamp(view.kx * factor, 0.01, 6) / view.kx;
    this.view = { kx: view.kx * by, ky: view.ky * by, x: x - (x - view.x) * by, y: y - (y - view.y) * by };
    this.steered = true;
    this.draw();
  }

  onScreen(station) {
    return [station.x * this.view.kx + this.view.x, station.y * this.view.ky + this.view.y];
  }

  inSight(station) {
    const [x, y] = this.onScreen(station);
    return x > 0 && y > 0 && x < this.picture.clientWidth && y < this.picture.clientHeight;
  }

  onMap([x, y]) {
    return { x: Math.round((x - this.view.x) / this.view.kx), y: Math.round((y - this.view.y) / this.view.ky) };
  }

  pointer(event) {
    const box = this.picture.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  stationAt([x, y]) {
    let nearest = null, least = 20;
    for (const station of this.stations.values()) {
      const [sx, sy] = this.onScreen(station), away = Math.hypot(sx - x, sy - y);
      if (away < least) [nearest, least] = [station.name, away];
    }
    return nearest ?? this.nameBoxes.find((box) => Math.abs(box.x - x) < box.width / 2 && Math.abs(box.y - y) < 10)?.name;
  }

  route(from, to) {
    const routes = new Map([[from, [from]]]);
    for (const [name, route] of routes) {
      for (const { a, b } of this.links) {
        const next = a === name ? b : b === name ? a : null;
        if (next !== null && !routes.has(next)) routes.set(next, [...route, next]);
      }
    }
    return routes.get(to);
  }

  freeName() {
    const taken = new Set([...this.stations.keys()].map((name) => name.toUpperCase().replaceAll(" ", "")));
    for (let i = 0; ; i++) {
      const name = i < 26 ? String.fromCharCode(65 + i) : `S${i + 1}`;
      if (!taken.has(name)) return name;
    }
  }

  onDown(event) {
    if (event.button !== 0) return;
    const { dot, name, link } = event.target.closest("[data-dot], [data-name], [data-link]")?.dataset ?? {};
    const station = dot ?? name, kind = station === undefined ? "pan" : name !== undefined || event.shiftKey ? "move" : "link";
    const start = this.pointer(event), origin = station && this.onScreen(this.stations.get(station));
    this.drag = { kind, station, link: link && this.links[link], start, at: start, origin, view: this.view, moved: false };
    this.picture.setPointerCapture(event.pointerId);
  }

  onMove(event) {
    const { drag } = this;
    if (!drag) return;
    drag.at = this.pointer(event);
    const [dx, dy] = [drag.at[0] - drag.start[0], drag.at[1] - drag.start[1]];
    drag.moved ||= Math.hypot(dx, dy) > SLOP;
    if (!drag.moved) return;
    this.steered = true;
    if (drag.kind === "pan") this.view = { ...drag.view, x: drag.view.x + dx, y: drag.view.y + dy };
    if (drag.kind === "move") drag.place = this.onMap([drag.origin[0] + dx, drag.origin[1] + dy]);
    if (drag.kind === "link") {
      drag.target = this.stationAt(drag.at);
      drag.cycle = drag.target && drag.target !== drag.station && this.route(drag.station, drag.target);
    }
    this.draw();
  }

  onUp(event) {
    const { drag } = this, at = this.pointer(event);
    this.drag = null;
    if (!drag) return;
    const onCanvas = at[0] > 0 && at[1] > 0 && at[0] < this.picture.clientWidth && at[1] < this.picture.clientHeight;
    if (!drag.moved) {
      if (drag.station) this.send({ kind: "select", names: [drag.station] });
      else if (drag.link) this.send({ kind: "select", names: [drag.link.a, drag.link.b] });
      else this.send({ kind: "add", name: this.freeName(), ...this.onMap(at) });
    } else if (drag.kind === "move") this.send({ kind: "move", name: drag.station, ...drag.place });
    else if (drag.kind === "link" && drag.cycle) this.refuse(drag.cycle);
    else if (drag.kind === "link" && onCanvas && drag.target !== drag.station) {
      this.send(drag.target
        ? { kind: "link", from: drag.station, name: drag.target }
        : { kind: "add", from: drag.station, name: this.freeName(), ...this.onMap(at) });
    }
    this.draw();
  }

  onKey(event) {
    if (event.key === "Delete" && this.selected.length) this.send({ kind: "delete", names: this.selected });
    if (event.key.toLowerCase() === "s" && !event.ctrlKey && !event.metaKey) this.toggleSingle();
    if (event.key === "Escape") {
      this.drag = null;
      this.send({ kind: "select", names: [] });
    }
  }

  refuse(route) {
    this.message.textContent = route.length === 2
      ? `${route[0]} and ${route[1]} are linked already.`
      : `That link would close a cycle: ${route[0]} and ${route.at(-1)} are already joined through ` +
        `${shorten(route.slice(1, -1).join(", "), 80)}. There must be just one route between two stations.`;
    this.message.hidden = false;
  }

  draw() {
    const { drag, selected } = this, crowded = this.stations.size > 25;
    const at = (name) => this.onScreen(drag?.place && drag.station === name ? drag.place : this.stations.get(name));
    // Labels keep their size at any zoom; one that would cover another is left out until there is room.
    const taken = [...this.stations.keys()].map((name) => ({ x: at(name)[0], y: at(name)[1], width: 8, height: 8 }));
    const claim = (x, y, text, textSize, padding = 3) => {
      const box = { x, y, width: text.length * textSize * 0.53 + padding, height: textSize };
      if (taken.some((o) => Math.abs(o.x - x) * 2 < o.width + box.width && Math.abs(o.y - y) * 2 < o.height + box.height)) return null;
      taken.push(box);
      return box;
    };
    const [lines, dots, labels] = [[], [], []];
    const leadsRight = new Set(this.links.map(({ a, b }) => (at(a)[0] < at(b)[0] ? a : b)));
    const fedFromAbove = new Set(this.links.flatMap(({ a, b }) => (at(a)[1] + 20 < at(b)[1] ? [b] : at(b)[1] + 20 < at(a)[1] ? [a] : [])));
    this.nameBoxes = [];
    const rank = (station) => 2 * selected.includes(station.name) + !station.loop;
    for (const { name, apart, loop } of [...this.stations.values()].sort((a, b) => rank(b) - rank(a))) {
      const [x, y] = at(name), text = shorten(name, 22), chosen = selected.length === 1 && selected[0] === name;
      const kind = `station ${chosen ? "selected" : ""} ${apart ? "apart" : ""} ${loop ? "loop" : ""} ${drag?.target === name ? "target" : ""}`;
      dots.push(svg("g", { class: kind, "data-dot": name }, svg("title", {}, name + (apart ? " (not connected yet)" : loop ? " (passing loop)" : "")),
        svg("circle", { cx: x, cy: y, r: crowded ? 8 : 14, class: "reach" }), svg("circle", { cx: x, cy: y, r: (crowded ? 5 : 10) * (loop ? 0.7 : 1), class: "dot" })));
      const gap = (crowded ? 13 : 31) * (fedFromAbove.has(name) ? -1 : 1), beside = crowded && !leadsRight.has(name) ? claim(x + 8 + text.length * 3.1, y, text, 11) : null;
      const bare = crowded || loop, size = crowded ? 11 : loop ? 12 : 14, padding = bare ? 3 : 16;
      const box = beside ?? claim(x, y - gap, text, size, padding) ?? claim(x, y + gap, text, size, padding);
      if (!box) continue;
      this.nameBoxes.push({ ...box, name });
      labels.push(svg("g", { class: "name", "data-name": name },
        svg("rect", { x: box.x - box.width / 2, y: box.y - size * 0.75, width: box.width, height: size * 1.5, rx: 5, class: bare ? "bare" : null }),
        svg("text", { x: box.x, y: box.y, "font-size": size }, text)));
    }
    this.links.forEach((link, index) => {
      const [[x1, y1], [x2, y2]] = [at(link.a), at(link.b)], length = crowded ? Math.abs(x2 - x1) - Math.abs(y2 - y1) : Math.hypot(x2 - x1, y2 - y1);
      const kind = selected.includes(link.a) && selected.includes(link.b) ? "selected" : drag?.cycle?.includes?.(link.a) && drag.cycle.includes(link.b) ? "cycle" : "";
      // Double track is two rails with a gap between them; single track is one, with sleepers.
      const rail = 1.5 + 1.5 * (link.share ?? 0), line = (style, width) => svg("line", { x1, y1, x2, y2, class: style, "stroke-width": width });
      lines.push(svg("g", { class: `link ${kind} ${link.single ? "single" : ""}`, "data-link": index },
        svg("title", {}, `${link.a} – ${link.b}, ${link.single ? "single" : "double"} track: ${link.label}`), line("reach", 14),
        ...(link.single ? [line("sleepers", 9), line("rail", rail + 0.5)] : [line("rail", 2 * rail + 2), line("gap", 2)])));
      const [x, y] = [(x1 + x2) / 2, (y1 + y2) / 2], parts = link.label.split(" · ");
      // One figure on each side of the rail, far enough out that a sloping rail misses it.
      const turn = Math.atan((y2 - y1) / (x2 - x1)), out = 14 + 26 * Math.abs(Math.sin(turn));
      const spots = [-out, out].map((away) => ({ x: x - away * Math.sin(turn), y: y + away * Math.cos(turn) }));
      parts.forEach((part, i) => {
        if (part && length > Math.min(70, part.length * 6 + 22) && claim(spots[i].x, spots[i].y, part, 12)) {
          labels.push(svg("text", { ...spots[i], class: "figure", "data-link": index }, part));
        }
      });
    });
    if (drag?.kind === "link" && drag.moved) {
      const [[x1, y1], [x2, y2]] = [at(drag.station), drag.at];
      lines.push(svg("line", { x1, y1, x2, y2, class: drag.cycle ? "band cycle" : "band" }));
    }
    const chosenLink = this.linkOf(selected);
    this.single.hidden = !chosenLink;
    this.single.setAttribute("aria-pressed", Boolean(chosenLink?.single));
    const welcome = svg("text", { x: "50%", y: "50%", class: "welcome" }, "Click anywhere to add the first station");
    this.picture.replaceChildren(...(this.stations.size ? [...lines, ...labels, ...dots] : [welcome]));
  }
}

const canvases = new WeakMap();

export default function ({ parentElement, data, setStateValue }) {
  if (!canvases.has(parentElement)) canvases.set(parentElement, new Canvas(parentElement));
  canvases.get(parentElement).load(data, (queue) => setStateValue("queue", queue));
}
