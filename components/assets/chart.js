// Draws a figure with Plotly.react on a node that outlives reruns.

const CONFIG = {
  displaylogo: false,
  responsive: false,
  plotGlPixelRatio: Math.min(Math.max(window.devicePixelRatio, 1), 2),
  modeBarButtons: [["resetViews"]],
  // Without a mouse the toolbar would always show, over the chart.
  displayModeBar: matchMedia("(hover: hover)").matches && "hover",
};

const FORMATS = { png: "Slide (PNG)", svg: "Drawing (SVG)", csv: "Data (CSV)" };
const DOWNLOAD_ICON = '<svg viewBox="0 0 24 24" aria-hidden="true"><path d="M11 4h2v7h4l-5 5-5-5h4zM5 18h14v2H5z"/></svg>';
const TEXT_SIZE = 13;
const NARROW = 36; // times the size of the text
const SLIDE_FONT_SIZE = 16;

function loadPlotly(source) {
  window.shelflabPlotly ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = source;
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      window.shelflabPlotly = null;
      reject(new Error("The chart could not be loaded. Check the connection and reload the page."));
    };
    document.head.append(script);
  });
  return window.shelflabPlotly;
}

function lookOf(node) {
  const style = getComputedStyle(node);
  return { color: style.color, family: style.fontFamily, background: style.getPropertyValue("--st-background-color") };
}

function template({ color, family, background }, size) {
  const grid = "rgba(133,139,148,0.25)";
  const axis = { gridcolor: grid, zerolinecolor: "#858b94", automargin: true, title: { standoff: 8, font: { size } } };
  const wall = { gridcolor: "#858b94", zeroline: false, showspikes: false, tickfont: { size: size - 2 }, title: { font: { size: size - 1 } } };
  return {
    layout: {
      font: { color, family, size },
      paper_bgcolor: background,
      plot_bgcolor: background,
      modebar: { bgcolor: "rgba(0,0,0,0)", color: "#858b94", activecolor: color },
      legend: { font: { size: size - 1 } },
      hoverlabel: { bgcolor: background, font: { color } },
      // Dragging a flat chart would trap a finger that is scrolling the page.
      dragmode: false,
      xaxis: axis,
      yaxis: axis,
      scene: {
        xaxis: wall, yaxis: wall, zaxis: wall, dragmode: "turntable", annotationdefaults: { bgcolor: background },
        // After a tap, the nearest grid point's label would stay, over the plan that was tried.
        hovermode: matchMedia("(hover: hover)").matches && "closest",
      },
    },
  };
}

// Plotly does not write a wheel zoom back to the layout, so ask the scene itself.
function camera(node) {
  const now = node._fullLayout?.scene?._scene?.getCamera();
  window.shelflabCameras ??= {};
  if (now) window.shelflabCameras[node.dataset.chart] = now;
  return window.shelflabCameras[node.dataset.chart];
}

// A chart that fills the screen has text for the back of a room.
const textSize = (node) => (node.parentElement?.popover ? Math.max(Math.round(Math.min(innerWidth / 62, innerHeight / 35)), TEXT_SIZE) : TEXT_SIZE);

// Plotly sizes a scene by its height alone, and its labels not at all. Shrink the box until they fit.
function fitted(node, scene, text = textSize(node)) {
  const { clientWidth: width, clientHeight: height } = node;
  const { x, y, z } = scene.aspectratio;
  const tall = Math.min(1, (height - 5.5 * text) / (0.88 * height));
  const wide = Math.min(tall, (width - 9.5 * text) / (1.08 * height));
  const aspectratio = { x: x * wide, y: y * wide, z: z * Math.min(tall, 1.3 * wide) };
  const labelled = width < NARROW * text ? { ...scene, ...briefly(scene) } : scene;
  return { ...labelled, aspectratio, camera: camera(node) ?? labelled.camera };
}

// In a small scene, titles with their units would run into one another, and a label into the legend.
function briefly({ annotations = [], ...scene }) {
  const axes = ["xaxis", "yaxis", "zaxis"].map((name) => [name, { ...scene[name], title: { text: scene[name].title.text.replace(/ \([^%]*\)$/, "") } }]);
  const lower = { ...scene.camera, center: { x: 0, y: 0, z: -0.08 } };
  return { ...Object.fromEntries(axes), camera: lower, annotations: annotations.map((each) => (each.ay < 0 ? { ...each, ay: -26 } : each)) };
}

const sizeOf = (node) => `${node.clientWidth}×${node.clientHeight}`;

// Tells the styles how far down the page a chart starts, so that it can end with the screen.
function placeOnPage({ parentElement: frame, wanted }) {
  if (wanted.height || !frame?.isConnected || frame.popover) return;
  const top = frame.getBoundingClientRect().top + (frame.closest("[data-testid=stMain]")?.scrollTop ?? 0);
  frame.style.setProperty("--top", `${Math.round(top)}px`);
}

// With no WebGL, Plotly leaves a grey box that links to another site.
function doWithoutWebGl(Plotly, node) {
  Plotly.purge(node);
  node.textContent = "This browser cannot draw in 3-D, since WebGL is off.";
  node.refused = true;
  offerFlatView(node, node.firstChild);
}

// Goes to the flat view, but only once unasked. Its button may load later than the chart.
function offerFlatView(node, message) {
  if (!message.isConnected) return;
  const flat = [...document.querySelectorAll("[role=radio]")].find(
    (each) => each.checkVisibility() && /^(Contours|Heat map)$/.test(each.innerText.trim()));
  if (!flat) return void setTimeout(offerFlatView, 250, node, message);
  message.data += ` Choose “${flat.innerText.trim()}”.`;
  if (!node.flattened) flat.click();
  node.flattened = true;
}

// A legend that reaches the tools goes below them.
async function clearOfTools(Plotly, node) {
  const [legend, tools] = [node.querySelector(".legend .bg")?.getBoundingClientRect(), node.bar.getBoundingClientRect()];
  if (legend?.right > tools.left && legend.top < tools.bottom && node.layout.legend?.yanchor === "bottom") {
    await Plotly.relayout(node, { "margin.t": tools.height + legend.height + 4 });
  }
}

async function draw(node) {
  const Plotly = node.wanted.sketch ? null : await loadPlotly(node.wanted.script);
  const tools = await node.tools;
  // While a slider is held the live frames cover the chart, and drawing would only slow them.
  if (!node.isConnected || !node.clientWidth || node.held) return;
  node.shown = node.wanted;
  placeOnPage(node);
  node.size = sizeOf(node);
  const { data, layout } = JSON.parse(node.shown.figure);
  if (Plotly) {
    if (layout.scene) layout.scene = fitted(node, layout.scene);
    Object.assign(layout, { template: template(lookOf(node), textSize(node)), width: node.clientWidth, height: node.clientHeight });
    if (node.refused && !node._fullLayout) node.textContent = "";
    await Plotly.react(node, data, layout, layout.scene ? CONFIG : { ...CONFIG, displayModeBar: false });
    if (node.querySelector(".no-webgl")) doWithoutWebGl(Plotly, node);
    else await clearOfTools(Plotly, node);
  } else {
    tools?.sketch(node, { data, layout });
  }
  node.dataset.drawn = Number(node.dataset.drawn ?? 0) + 1;
}

// Waits for the browser to paint the numbers first, and draws only the newest figure.
function schedule(node) {
  node.queue = (node.queue ?? Promise.resolve()).then(async () => {
    if (!node.stale) return;
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    node.stale = false;
    node.drawing = true;
    await draw(node).catch((error) => (node.textContent = error.message));
    node.drawing = false;
  });
  node.stale = true;
}

// A chart's file, for download.js. A surface is seen from where the user has turned it.
async function picture(wanted, png) {
  const [Plotly, { slide }] = await Promise.all([loadPlotly(wanted.script), import(new URL(wanted.slide, location.href))]);
  const node = document.querySelector(`.shelflab-chart[data-chart="${CSS.escape(wanted.name)}"]`);
  if (node) camera(node);
  function figureFor({ width, height }, look) {
    const { data, layout } = JSON.parse(wanted.figure);
    const box = { clientWidth: width, clientHeight: height, dataset: { chart: wanted.name } };
    if (layout.scene) layout.scene = fitted(box, layout.scene, SLIDE_FONT_SIZE);
    return { data, layout: { ...layout, template: template(look, SLIDE_FONT_SIZE) } };
  }
  return slide(Plotly, wanted, figureFor, png);
}

// The file comes from the server's next run, so it holds whatever was typed just before.
function downloadMenu(node) {
  const menu = Object.assign(document.createElement("div"), { className: "shelflab-download" });
  const button = (properties) => menu.appendChild(Object.assign(document.createElement("button"), properties));
  const opener = button({ innerHTML: DOWNLOAD_ICON, title: "Download this chart", ariaLabel: "Download this chart" });
  const choices = Object.entries(FORMATS).map(([kind, textContent]) =>
    button({ textContent, onclick: () => (node.save(kind), open(false), opener.focus()) }));
  function open(wanted) {
    opener.ariaExpanded = String(wanted);
    for (const choice of choices) choice.hidden = !wanted;
    const closeOnPress = ({ target }) => menu.contains(target) || open(false);
    menu.closing?.abort();
    menu.closing = new AbortController();
    if (wanted) addEventListener("pointerdown", closeOnPress, { capture: true, signal: menu.closing.signal });
  }
  opener.onclick = () => open(choices[0].hidden);
  menu.onkeydown = ({ key }) => key === "Escape" && (open(false), opener.focus());
  open(false);
  return menu;
}

function create(parent, data) {
  const frame = parent.appendChild(document.createElement("div"));
  const node = frame.appendChild(document.createElement("div"));
  frame.className = "shelflab-frame";
  node.className = "shelflab-chart";
  node.dataset.chart = data.name;
  node.setAttribute("role", "figure");
  node.bar = frame.appendChild(Object.assign(document.createElement("div"), { className: "shelflab-tools" }));
  node.bar.append(downloadMenu(node));
  window.shelflabPicture = picture;
  node.redraw = () => schedule(node);
  node.fitted = (scene) => fitted(node, scene);
  node.resizing = new ResizeObserver(() => sizeOf(node) !== node.size && schedule(node));
  node.resizing.observe(node);
  node.moving = new ResizeObserver(() => requestAnimationFrame(() => node.held || placeOnPage(node)));
  for (const around of [frame.closest("[data-testid=stColumn] > *"), document.querySelector(".st-key-answer")]) {
    if (around && !data.height) node.moving.observe(around);
  }
  // The text colour has a transition, whose end tells us that the theme changed.
  node.addEventListener("transitionend", (event) => event.target === node && schedule(node));
  if (data.part) {
    node.dataset.part = data.part;
    node.tools = import(new URL(data.tools, location.href)).then((tools) => (tools.equip(node), tools), () => null);
  }
  return node;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const node = parentElement.querySelector(".shelflab-chart") ?? create(parentElement, data);
  const changed = node.wanted?.figure !== data.figure;
  node.setAttribute("aria-label", data.description);
  if (data.height) node.parentElement.style.height = `${data.height}px`;
  node.wanted = data;
  node.pick = (values) => setTriggerValue("pick", values);
  node.save = (kind) => setTriggerValue("save", kind);
  if (changed) schedule(node);
  return () => {
    camera(node);
    node.resizing.disconnect();
    node.moving.disconnect();
    window.Plotly?.purge(node);
    node.parentElement.remove();
  };
}
