// The canvas overlay that shows live frames over one chart, from the start of a drag until Plotly has caught up.

import { showWorking } from "./answer.js";
import { followRanges, paintLines } from "./line_renderer.js";
import { bestIn } from "./paint.js";
import { paintSurface, rangesOf } from "./surface_renderer.js";

const WIDENING_MS = 300;

export const stillness = matchMedia("(prefers-reduced-motion: reduce)");

const bestOf = ({ data }) => ["x", "y", "z"].map((axis) => bestIn(data)?.[axis]?.[0]);

export class CanvasOverlay {
  constructor(node) {
    this.node = node;
    this.part = node.dataset.part;
    this.figure = JSON.parse(node.shown.figure);
    this.trail = this.part === "surface" && this.figure.data.length ? [bestOf(this.figure)] : [];
  }

  // A chart with none has no axes to paint on: it is still empty, or its axes follow its lines.
  get ranges() {
    return this.figure.layout.meta?.ranges ?? {};
  }

  get inView() {
    // The frames of a worked solution's picture also carry its numbers, which a phone shows above it.
    const { top, bottom } = (this.node.closest(".st-key-worked") ?? this.node).getBoundingClientRect();
    return this.node.isConnected && bottom > 0 && top < innerHeight;
  }

  // A new drag, whose ghost is the plan as it is now. Play starts with a `jump`, which leaves no trail.
  hold(jump) {
    this.node.held = true;
    this.trail = this.trail.filter(([x]) => !Number.isNaN(x)).slice(-1);
    if (jump && this.trail.length) this.trail.push([NaN, NaN, NaN]);
  }

  // No figure means that the inputs have no plan.
  async show(figure) {
    const { node } = this;
    const framed = Object.keys(this.ranges).length > 0;
    const fits = Boolean(figure) && (!framed || figure.data[0].type === this.figure.data[0].type);
    node.parentElement.classList.toggle("lost", !fits);
    if (node.closest(".st-key-worked")) showWorking(figure?.layout.meta.working);
    if (!fits) return;
    const [before, { scene }] = [this.figure.layout.scene, figure.layout];
    this.figure = figure;
    if (framed || scene) {
      if (this.trail.length) this.trail.push(bestOf(figure));
      if (!scene) followRanges(node, figure.layout);
      else if (before && String(rangesOf(before)) !== String(rangesOf(scene)) && !stillness.matches) {
        this.widening = { from: rangesOf(before), start: performance.now() };
      }
      node.parentElement.dataset.covered = scene ? "sheet" : figure.data[0].type;
      this.paint();
    } else {
      const { template, width, height, margin } = node.layout;
      const { data, layout } = structuredClone(figure);
      await window.Plotly.react(node, data, { ...layout, template, width, height, margin });
    }
    node.dataset.frames = Number(node.dataset.frames ?? 0) + 1;
  }

  paint() {
    const { node, figure, trail, widening } = this;
    cancelAnimationFrame(this.next);
    if (!figure.layout.scene) return paintLines(node, figure, trail);
    const left = widening ? Math.max(1 - (performance.now() - widening.start) / WIDENING_MS, 0) ** 2 : 0;
    const ranges = rangesOf(figure.layout.scene).map((ends, axis) =>
      ends.map((end, side) => (left ? end + left * (widening.from[axis][side] - end) : end)),
    );
    paintSurface(node, figure, trail, ranges);
    if (left) this.next = requestAnimationFrame(() => this.paint());
  }

  // The page has its own figure now. The last frame stays until that is drawn.
  async remove() {
    const { node } = this;
    cancelAnimationFrame(this.next);
    node.held = false;
    node.redraw();
    await node.queue;
    if (node.held) return;
    delete node.parentElement.dataset.covered;
    node.parentElement.classList.remove("lost");
    if (!node.wanted.sketch) node.canvas?.remove();
  }
}
