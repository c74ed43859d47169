// What the painters of live frames share. They draw Plotly's figures on a plain canvas, which takes a
// few milliseconds where Plotly takes a hundred.

export const GREY = "#858b94";

// A figure's list or typed array, as numbers. A table comes row after row.
export function numbers(values) {
  if (!values.bdata) return values;
  const text = atob(values.bdata);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Float64Array(bytes.buffer);
}

// The trace that marks the best plan. Lines may come before it.
export const bestIn = (data) => data.find(({ marker }) => marker?.symbol === "diamond");

// Plotly's text is escaped, and a canvas takes it as it is.
export const unescaped = (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

// A function from 0..1 to red, green and blue.
export function palette(scale) {
  const stops = scale.map(([, hex]) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  return (share) => {
    const place = Math.min(Math.max(share, 0), 1) * (stops.length - 1);
    const at = Math.min(Math.floor(place), stops.length - 2);
    return stops[at].map((low, part) => low + (stops[at + 1][part] - low) * (place - at));
  };
}

// The cleared canvas over a chart, in the page's pixels and colours.
export function blank(node) {
  node.canvas ??= Object.assign(document.createElement("canvas"), { className: "shelflab-live", ariaHidden: "true" });
  const { canvas, clientWidth: width, clientHeight: height } = node;
  if (!canvas.isConnected) node.after(canvas);
  const ratio = Math.min(devicePixelRatio, 2);
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  // Thousands of small shapes are quicker on the processor, and far quicker where a graphics card is emulated.
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  const style = getComputedStyle(node);
  const text = (node._fullLayout?.font.size ?? 13) - 1;
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  Object.assign(pen, { font: `${text}px ${style.fontFamily}`, textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  return { pen, width, height, text, ink: style.color, paper: style.getPropertyValue("--st-background-color") };
}

// A point that is not finite breaks the line.
export function trace(pen, points) {
  pen.beginPath();
  let drawing = false;
  for (const [x, y] of points) {
    const good = Number.isFinite(x + y);
    if (good) drawing ? pen.lineTo(x, y) : pen.moveTo(x, y);
    drawing = good;
  }
}

export function line(pen, points, colour, width = 1, dashes = []) {
  trace(pen, points);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
}

export function marker(pen, [x, y], { color, symbol, size }) {
  const reach = 0.65 * size;
  pen.beginPath();
  if (symbol === "diamond") trace(pen, [[x - reach, y], [x, y - reach], [x + reach, y], [x, y + reach]]);
  else if (symbol === "square") pen.rect(x - size / 2, y - size / 2, size, size);
  else pen.arc(x, y, size / 2, 0, 2 * Math.PI);
  pen.closePath();
  Object.assign(pen, { fillStyle: color, strokeStyle: "white", lineWidth: 1.5 });
  pen.fill();
  pen.stroke();
}

// Where the best plan was before the drag, and its way from there.
export function ghostAndTrail({ pen, ink, paper, text }, points, colour) {
  if (points.length < 2) return;
  line(pen, points, "rgba(255,255,255,0.75)", 4.5);
  line(pen, points, colour, 2.5);
  const [x, y] = points[0];
  marker(pen, [x, y], { color: GREY, symbol: "diamond", size: 11 });
  Object.assign(pen, { fillStyle: ink, strokeStyle: paper, lineWidth: 3 });
  pen.strokeText("Before", x, y + 5 + text);
  pen.fillText("Before", x, y + 5 + text);
}
