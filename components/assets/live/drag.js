// One spell of live frames: from the first move of a slider until the page itself shows the result.

import { removeAnswer, showAnswer } from "./answer.js";
import { CanvasOverlay } from "./overlay.js";

const PATIENCE_MS = 5000;
const WHEN_BUSY_MS = 500;
const BETWEEN_ANSWERS_MS = 30;
const BETWEEN_CHARTS_MS = 40;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const running = () => document.querySelector("[data-testid=stApp]").dataset.testScriptState !== "notRunning";

// Works on one value at a time, and skips to the newest. So no frame can overtake another.
function queue(work, gap) {
  let newest, busy;
  return async (value) => {
    newest = value;
    if (busy) return;
    busy = true;
    while (newest) {
      const now = newest;
      newest = null;
      const [done] = await Promise.all([work(now), pause(gap)]);
      if (!done) newest ??= now;
    }
    busy = false;
  };
}

export class Drag {
  moved = {};
  overlays = [];
  ended = false;
  busy = false;

  // `page` is what the server last said: its address for frames, the link and the inputs.
  constructor(page) {
    this.page = page;
    this.answers = queue((moved) => this.ask("answer", { moved, rising: this.rising }, (frame) => this.showAnswer(frame, moved)), BETWEEN_ANSWERS_MS);
    this.charts = queue((answered) => this.askForCharts(answered), BETWEEN_CHARTS_MS);
    document.documentElement.dataset.live = "";
  }

  // With `whole`, the axes make room at once for the slider's whole range.
  hold(name, whole = false) {
    Object.assign(this, { name, whole, held: true, ran: false });
    for (const node of document.querySelectorAll(".shelflab-chart[data-part][data-drawn]")) {
      if (!this.overlays.some((overlay) => overlay.node === node)) this.overlays.push(new CanvasOverlay(node));
    }
    for (const overlay of this.overlays) overlay.hold(whole);
  }

  move(value) {
    const last = this.moved[this.name] ?? this.page.inputs[this.name];
    if (value === last) return;
    this.rising = value > last;
    this.moved = { ...this.moved, [this.name]: value };
    this.answers(this.moved);
  }

  // Letting go makes Streamlit run the page. The frames stay until that run is over.
  async release({ kept = true } = {}) {
    this.held = false;
    if (!kept) delete this.moved[this.name];
    const turn = (this.turn = Symbol());
    while (!this.held && !this.ended && turn === this.turn) {
      this.ran ||= running();
      if (!running() && (this.ran || this.caughtUp)) this.end();
      await pause(20);
    }
  }

  get caughtUp() {
    return Object.entries(this.moved).every(([name, value]) => this.page.inputs[name] === value);
  }

  update(page) {
    this.page = page;
    if (!this.held && this.caughtUp) removeAnswer();
  }

  end() {
    if (this.ended) return;
    this.ended = true;
    removeAnswer();
    delete document.documentElement.dataset.live;
    for (const overlay of this.overlays) overlay.remove();
  }

  showAnswer(answer, moved) {
    this.charts({ moved, plan: answer.plan, own: answer.own });
    if (this.held || !this.caughtUp) showAnswer(answer);
  }

  // The curves are the quickest, so they go first and do not wait for the surface. A busy server is asked for all at once.
  async askForCharts(answered) {
    const overlays = this.overlays.filter((overlay) => overlay.inView).sort((a, b) => a.part.localeCompare(b.part));
    const { whole } = this;
    if (overlays.length) this.whole = false;
    while (overlays.length) {
      const some = overlays.splice(0, this.busy ? Infinity : 1);
      const charts = Object.fromEntries(some.map((overlay) => [overlay.part, overlay.ranges]));
      const show = (frame) => Promise.all(some.map((overlay) => overlay.show(frame[overlay.part])));
      if (!(await this.ask("charts", { ...answered, charts, whole }, show))) return false;
    }
    return true;
  }

  // Says whether the request is done with. After any failure the page is left to work as it does without us.
  async ask(part, request, show) {
    if (this.ended) return true;
    const { route, model, link, anchors, before } = this.page;
    try {
      const response = await fetch(`${route}/${part}?model=${model}`, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify({ model, link, anchors, before, dragged: this.name, ...request }),
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      this.busy ||= response.status === 429;
      if (response.status === 429) return pause(WHEN_BUSY_MS).then(() => !this.held);
      if (!response.ok) throw new Error(response.statusText);
      const frame = await response.json();
      if (!this.ended) await show(frame);
    } catch (error) {
      console.warn("No live frames for this drag.", error);
      this.end();
    }
    return true;
  }
}
