// Draws a figure with Plotly.react on a node that outlives reruns.

const CONFIG = {
  displaylogo: false,
  responsive: false,
  plotGlPixelRatio: Math.min(Math.max(window.devicePixelRatio, 1), 2),
  modeBarButtons: [["toImage", "resetViews"]],
};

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

function template(node) {
  const style = getComputedStyle(node);
  const grid = "rgba(133,139,148,0.25)";
  const axis = { gridcolor: grid, zerolinecolor: "#858b94", automargin: true, title: { standoff: 8 } };
  const wall = { gridcolor: "#858b94", zeroline: false, showspikes: false, tickfont: { size: 11 }, title: { font: { size: 12 } } };
  const background = style.getPropertyValue("--st-background-color");
  return {
    layout: {
      font: { color: style.color, family: style.fontFamily, size: 13 },
      paper_bgcolor: background,
      plot_bgcolor: background,
      modebar: { bgcolor: "rgba(0,0,0,0)", color: "#858b94", activecolor: style.color },
      hoverlabel: { bgcolor: background, font: { color: style.color } },
      // Dragging a flat chart would trap a finger that is scrolling the page.
      dragmode: false,
      xaxis: axis,
      yaxis: axis,
      scene: { xaxis: wall, yaxis: wall, zaxis: wall, dragmode: "turntable" },
    },
  };
}

// Plotly does not write a wheel zoom back to the layout, so ask the scene itself.
function rememberCamera(node) {
  const camera = node._fullLayout?.scene?._scene?.getCamera();
  if (camera) (window.shelflabCameras ??= {})[node.dataset.chart] = camera;
}

async function draw(node) {
  const wanted = node.wanted;
  const Plotly = await loadPlotly(wanted.script);
  if (!node.isConnected || !node.clientWidth) return;
  const { data, layout } = JSON.parse(wanted.figure);
  rememberCamera(node);
  if (layout.scene) layout.scene.camera = window.shelflabCameras?.[wanted.name] ?? layout.scene.camera;
  Object.assign(layout, { template: template(node), width: node.clientWidth, height: wanted.height });
  await Plotly.react(node, data, layout, CONFIG);
  node.dataset.drawn = Number(node.dataset.drawn ?? 0) + 1;
}

// Waits for the browser to paint the numbers first, and draws only the newest figure.
function schedule(node) {
  node.queue = (node.queue ?? Promise.resolve()).then(async () => {
    if (!node.stale) return;
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    node.stale = false;
    await draw(node).catch((error) => (node.textContent = error.message));
  });
  node.stale = true;
}

function create(parent, name) {
  const node = parent.appendChild(document.createElement("div"));
  node.className = "shelflab-chart";
  node.dataset.chart = name;
  node.setAttribute("role", "figure");
  node.resizing = new ResizeObserver(() => node.clientWidth !== node.layout?.width && schedule(node));
  node.resizing.observe(node);
  // The text colour has a transition, whose end tells us that the theme changed.
  node.addEventListener("transitionend", (event) => event.target === node && schedule(node));
  return node;
}

export default function ({ data, parentElement }) {
  const node = parentElement.querySelector(".shelflab-chart") ?? create(parentElement, data.name);
  node.setAttribute("aria-label", data.description);
  if (node.wanted?.figure !== data.figure) {
    node.wanted = data;
    schedule(node);
  }
  return () => {
    rememberCamera(node);
    node.resizing.disconnect();
    window.Plotly?.purge(node);
    node.remove();
  };
}
