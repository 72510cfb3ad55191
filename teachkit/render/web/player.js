// Plays a widget from frames made in advance, under the buttons that it has in Jupyter.

const SHORTEST_PAUSE = 30; // milliseconds

class Player {
  speed = 1;
  turn = 0;

  constructor(root) {
    const { folder, wide, narrow, words, speeds } = JSON.parse(root.dataset.recording);
    Object.assign(this, { root, words, speeds, needsPython: root.querySelector(".tk-needs-python") });
    this.recordings = { wide: new Recording(folder, wide), narrow: narrow && new Recording(folder, narrow) };
    this.notes = make("div", "");
    this.status = make("div", "tk-status tk-across", {}, make("div", "tk-notes", {}, this.notes));
    root.append(this.status);
    fitToBox(root, new AbortController().signal);
  }

  get recording() {
    return (this.root.dataset.width === "narrow" && this.recordings.narrow) || this.recordings.wide;
  }

  build() {
    const { root, words } = this;
    const go = (to) => (to === null ? this.tell(words.noMore) : this.open(to));
    [this.title, this.caption] = [make("div", ""), make("div", "")];
    [this.seeds, this.controls] = ["tk-seeds", "tk-controls"].map((name) => new ControlRow(make("div", `${name} tk-across`), go, words));
    this.panels = new Panels(words);
    this.tip = make("div", "tk-tip", { hidden: true });
    const heading = make("div", "tk-heading tk-across", {}, make("div", "tk-title", {}, this.title), this.seeds.box);
    const footer = make("div", "tk-footer tk-down", {}, make("div", "tk-caption", {}, this.caption), this.buildStepper());
    root.replaceChildren(heading, this.controls.box, this.panels.box, this.status, footer, this.needsPython, this.tip);
    listenToKeys(root, ({ where }) => this.move(where), new AbortController().signal);
    this.listenToMouse();
    new ResizeObserver(() => requestAnimationFrame(() => this.recording === this.opened || this.open(this.variant.number))).observe(root);
    new IntersectionObserver(([{ isIntersecting }]) => isIntersecting || this.show(this.at)).observe(root); // out of sight, it pauses
  }

  buildStepper() {
    const { words } = this;
    const mover = (where) => button(where, words[where], () => this.move(where), where === "reset" || where === "end" ? "tk-icon" : "tk-worded");
    const movers = ["reset", "back", "play", "next", "end"].map(mover);
    this.play = movers[2];
    this.plus = [1, 10, 100].map((count) => button(`plus-${count}`, `+${count}`, () => this.addTrials(count)));
    this.slider = make("input", "", { type: "range", oninput: () => this.goTo(Number(this.slider.value)) });
    this.steps = labelled("tk-steps", "", this.slider);
    const speed = make("select", "", { ariaLabel: words.speed }, ...this.speeds.map(([value, text]) => new Option(text, value, value === 1, value === 1)));
    speed.onchange = () => {
      this.speed = Number(speed.value);
      this.show(this.at, this.playing);
    };
    return make("div", "tk-stepper tk-across", {}, ...movers, ...this.plus, this.steps, labelled("widget-dropdown tk-option-speed", words.speed, speed));
  }

  // Shows another variant, at a given step or else at the one that matches the step on show.
  async open(number, pick = null, step = null) {
    const [turn, recording] = [++this.turn, this.recording];
    this.root.ariaBusy = true;
    try {
      const variant = await recording.variant(number, pick);
      if (turn !== this.turn) return;
      if (!this.variant) this.build();
      step ??= this.variant ? variant.matching(this.variant, this.frame.step) : variant.opens;
      Object.assign(this, { variant, opened: recording });
      this.show(variant.nearest(step), this.playing);
    } catch (error) {
      if (!(error instanceof Event)) reportError(error);
      this.tell(this.words.failed, "error");
    }
    if (turn === this.turn) this.root.ariaBusy = false;
  }

  get frame() {
    return this.variant.frames[this.at];
  }

  show(at, playing = false) {
    const { frames, parts, last, simulation } = this.variant;
    clearTimeout(this.timer);
    this.at = Math.max(0, Math.min(at, frames.length - 1));
    this.playing = playing && this.at < frames.length - 1;
    const { frame, words } = this;
    this.title.textContent = parts[frame.heading];
    setHtml(this.caption, parts[frame.caption]);
    setHtml(this.notes, parts[frame.notes]);
    this.seeds.show(parts[frame.seeds]);
    this.controls.show(parts[frame.controls]);
    this.caption.ariaLive = this.playing ? "off" : "polite";
    this.play.textContent = this.play.title = this.playing ? words.pause : words.play;
    this.play.classList.toggle("tk-playing", this.playing);
    this.plus.forEach((one) => (one.hidden = !simulation));
    const place = words.step.replace("{step}", frame.label).replace("{last}", frames.at(-1).label);
    this.steps.firstChild.textContent = place;
    Object.assign(this.slider, { max: last, value: frame.step, ariaValueText: place });
    this.panels.show(parts[frame.layout], parts);
    this.tip.hidden = true;
    this.root.dataset.step = frame.step;
    if (this.playing) this.timer = setTimeout(() => this.show(this.at + 1, true), Math.max((1000 * frame.pause) / this.speed, SHORTEST_PAUSE));
  }

  tell(text, kind = "info") {
    const notice = make("div", `tk-${kind}`, { role: "alert", textContent: text });
    setHtml(this.notes, notice.outerHTML + (this.variant?.parts[this.frame.notes] ?? ""));
    if (this.variant) [this.seeds, this.controls].forEach((row) => row.restore());
  }

  // A pick may have only the last steps. Before those, its variant takes over.
  goTo(step, playing = false) {
    const { variant, frame } = this;
    if (step < variant.frames[0].step && variant.pick !== null) {
      this.show(this.at);
      this.playing = playing;
      return this.open(variant.number, null, step);
    }
    // The slider's arrow keys must get past the steps that were left out.
    const at = variant.nearest(step);
    this.show(at === this.at && Math.abs(step - frame.step) === 1 ? at + step - frame.step : at, playing);
  }

  move(where) {
    const { step } = this.frame;
    const { last } = this.variant;
    if (where !== "play") this.goTo({ reset: 0, back: Math.max(step - 1, 0), next: step + 1, end: last }[where]);
    else if (this.playing) this.show(this.at);
    else this.goTo((step + 1) % (last + 1), true);
  }

  addTrials(count) {
    const at = this.variant.afterTrials(this.frame.step, count);
    if (at === null) this.tell(this.words.noMoreTrials);
    else this.show(at);
  }

  listenToMouse() {
    const on = (type, handle) => this.panels.box.addEventListener(type, (event) => {
      const view = event.target.closest(".tk-surface")?.view;
      if (view) handle(event, view, view.drawing.locate(event));
      else this.tip.hidden = true;
    });
    on("pointermove", (event, view, { row }) => event.pointerType === "mouse" && this.showTip(event, view, row));
    on("click", async (event, view, place) => {
      await this.click(view, place);
      this.showTip(event, view, place.row);
    });
    this.panels.box.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && (this.tip.hidden = true));
  }

  // What a click does is listed for each row, or else for each cell of a square grid over the panel.
  click({ panel, parts }, { row, share }) {
    const { grid, picks } = parts[panel.clicks] ?? {};
    const [across, up] = grid ? share.map((part) => Math.floor(part * grid)) : [];
    const inside = [across, up].every((cell) => cell >= 0 && cell < grid);
    const target = picks?.[grid ? (inside ? up * grid + across : -1) : row];
    if (target) return this.open(this.variant.number, ...target);
    if (picks && row !== undefined && this.variant.pick !== null) return this.open(this.variant.number); // the row that it opened on
    if (panel.mouse && (panel.mouse === "drag" || row !== undefined || panel.places === undefined)) this.needsPython.animate({ background: ["#e69f0066", "#e69f0000"] }, 1500);
  }

  showTip({ clientX, clientY }, { panel, parts }, row) {
    const [text, box] = [parts[panel.tips]?.[row], this.root.getBoundingClientRect()];
    Object.assign(this.tip, { hidden: !text, textContent: text ?? "" });
    const left = Math.max(0, Math.min(clientX - box.left + 14, box.width - this.tip.offsetWidth - 4));
    this.tip.style.transform = `translate(${left}px, ${clientY - box.top + 18}px)`;
  }
}

// A widget loads when it comes near the screen. If that fails, it tries again on a click.
const nearScreen = new IntersectionObserver(
  (changes) => changes.filter((change) => change.isIntersecting).forEach(({ target }) => {
    nearScreen.unobserve(target);
    const player = new Player(target);
    target.addEventListener("click", () => player.variant || player.open(0));
    player.open(0);
  }),
  { rootMargin: "400px" },
);
document.querySelectorAll(".tk-player").forEach((root) => nearScreen.observe(root));
