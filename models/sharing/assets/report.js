// Draws each chart from the JSON beside it.
const axis = { gridcolor: "#e1e3e6", zerolinecolor: "#858b94", automargin: true, title: { standoff: 8 } };
const font = { color: "#17202a", family: "system-ui, sans-serif", size: 12 };
const template = { layout: { font, dragmode: false, xaxis: axis, yaxis: axis } };

for (const node of document.querySelectorAll(".chart")) {
  const { data, layout } = JSON.parse(node.nextElementSibling.textContent);
  const size = { width: node.clientWidth, height: node.clientHeight };
  Plotly.newPlot(node, data, { ...layout, ...size, template }, { displayModeBar: false }).then(
    () => (node.dataset.drawn = 1),
  );
}
