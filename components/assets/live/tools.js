// What can be done to the surface and the curves: click them, play them, and fill the screen with them.

import { stillness } from "./overlay.js";
import { axisOf } from "./line_renderer.js";
import { gridOf, paintSurface, projector } from "./surface_renderer.js";
import { pause, play, showOff } from "./sliders.js";

const CLICK_PX = 6;
const REACH_PX = 14;
const ICONS = {
  play: "M8 5v14l11-7z",
  pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  fill: "M4 4h6v2H6v4H4zM14 4h6v6h-2V6h-4zM4 14h2v4h4v2H4zM18 14h2v6h-6v-2h4z",
  close: "M6.4 5 12 10.6 17.6 5 19 6.4 13.4 12l5.6 5.6-1.4 1.4-5.6-5.6L6.4 19 5 17.6l5.6-5.6L5 6.4z",
};

function dress(button, icon, name, words = "") {
  button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[icon]}"/></svg>${words}`;
  button.ariaLabel = button.title = name;
}

// The point of the surface under the pointer: of those near it on the screen, one on the side that faces us.
function onSurface(node, { data, layout: { scene } }, x, y) {
  const project = projector(node, scene);
  const near = gridOf(data[0])
    .points.filter((point) => point[2] >= scene.zaxis.range[0])
    .map((point) => ({ point, seen: project(point) }))
    .map(({ point, seen }) => ({ point, off: Math.hypot(seen[0] - x, seen[1] - y), distance: seen[2] }))
    .sort((a, b) => a.off - b.off);
  const reach = Math.max(REACH_PX, node.clientHeight / 20);
  const under = near.filter(({ off }) => off < Math.min(reach, near[0].off + 5));
  const front = Math.min(...under.map(({ distance }) => distance));
  return under.find(({ distance }) => distance < front + 0.15)?.point.slice(0, 2);
}

function onAxes(node, x, y) {
  const { l, t, w, h } = node._fullLayout._size;
  if (x < l || x > l + w || y < t || y > t + h) return null;
  return Object.entries({ x, y }).map(([name, at]) => axisOf(node, name).p2d(at - axisOf(node, name)._offset));
}

function click(node, press, release) {
  // A press that moves is a turn of the surface, not a click.
  if (release.type === "pointercancel" || Math.hypot(release.clientX - press.clientX, release.clientY - press.clientY) > CLICK_PX) return;
  const [box, figure] = [node.getBoundingClientRect(), JSON.parse(node.shown.figure)];
  const at = [press.clientX - box.left, press.clientY - box.top];
  const point = figure.layout.scene ? onSurface(node, figure, ...at) : onAxes(node, ...at);
  if (point) node.pick(point);
}

// Plotly covers the page while a button is down, so the release never reaches the chart.
function listenForClicks(node) {
  function onPress(press) {
    if (press.button || !node.shown || press.target.closest(".modebar, .legend")) return;
    const over = new AbortController();
    const onRelease = (release) => (over.abort(), click(node, press, release));
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, onRelease, { signal: over.signal, capture: true });
  }
  node.addEventListener("pointerdown", onPress, { capture: true });
}

function playButton(node, button) {
  const rest = () => {
    dress(button, "play", "Play this input through its range", "Play");
    button.onclick = start;
  };
  function start() {
    const { name, stops } = node.wanted.play;
    play(name, stops, { keep: (value) => node.pick([value]), done: rest });
    dress(button, "pause", "Pause at this value", "Pause");
    button.onclick = pause;
  }
  rest();
}

// A popover lies above everything on the page, and phones have no full screen for an element. The page's own
// main sliders are lifted in a second one, so they work as ever.
function fillButton(frame, button) {
  const echo = Object.assign(document.createElement("p"), { className: "shelflab-echo" });
  const rest = () => {
    dress(button, "fill", "Fill the screen");
    button.onclick = fill;
  };
  function fill() {
    const lifted = [frame, document.querySelector(".st-key-main_inputs")].filter(Boolean);
    const over = new AbortController();
    // The chart can also leave with its page, and must not leave the sliders lifted.
    const leaving = new ResizeObserver(() => frame.isConnected || close());
    function close() {
      over.abort();
      leaving.disconnect();
      for (const each of lifted) each.removeAttribute("popover");
      echo.remove();
      rest();
    }
    dress(button, "close", "Back to the page");
    echo.textContent = document.querySelector(".st-key-sentence")?.innerText ?? "";
    frame.prepend(echo);
    for (const each of lifted) Object.assign(each, { popover: "manual" }).showPopover();
    leaving.observe(frame);
    addEventListener("keydown", ({ key }) => key === "Escape" && close(), { signal: over.signal });
    button.onclick = close;
  }
  rest();
}

export function equip(node) {
  if (node.wanted.sketch) return;
  const frame = node.parentElement;
  const button = () => node.bar.insertBefore(document.createElement("button"), node.bar.lastChild);
  if (node.wanted.play) playButton(node, button());
  fillButton(frame, button());
  if (node.wanted.picks) listenForClicks(node);
}

// A surface with no Plotly behind it, for a page that must open at once.
export function sketch(node, figure) {
  paintSurface(node, figure);
  if (!stillness.matches) setTimeout(showOff, 700);
}
