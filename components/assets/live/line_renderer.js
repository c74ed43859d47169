// Paints curves and contours over Plotly's own axes. Its curves stay beneath, faded, as the ghost.

import { GREY, bestIn, blank, ghostAndTrail, line, marker, numbers, palette } from "./paint.js";

const PIXEL = 2;

export const axisOf = (node, name) => node._fullLayout[name.replace(/^[xy]/, "$&axis")];
const pixel = (axis, value) => axis._offset + axis.d2p(value ?? NaN);

// The cell of an even grid that each pixel falls in, and how far across it.
function places(axis, values) {
  return Array.from({ length: Math.ceil(axis._length / PIXEL) }, (_, at) => {
    const place = ((axis.p2d((at + 0.5) * PIXEL) - values[0]) / (values.at(-1) - values[0])) * (values.length - 1);
    const cell = Math.min(Math.max(Math.floor(place), 0), values.length - 2);
    return [cell, place < -0.5 || place > values.length - 0.5 ? NaN : place - cell];
  });
}

function bands({ pen, paper }, contour, across, up) {
  const [x, y, z] = [contour.x, contour.y, contour.z].map(numbers);
  const [columns, rows] = [places(across, x), places(up, y)];
  const { start, end, size } = contour.contours;
  const [count, colour] = [Math.floor((end - start) / size) + 1, palette(contour.colorscale)];
  const channels = Array.from({ length: count + 1 }, (_, band) => [...colour(band / count), 255]);
  const image = new ImageData(columns.length, rows.length);
  // Four channels as one number, so that a pixel takes one write.
  const [colours, pixels] = [new Uint8ClampedArray(channels.flat()), image.data].map(({ buffer }) => new Uint32Array(buffer));
  rows.forEach(([row, v], down) =>
    columns.forEach(([column, u], along) => {
      const at = row * x.length + column;
      const height = (1 - v) * ((1 - u) * z[at] + u * z[at + 1]) + v * ((1 - u) * z[at + x.length] + u * z[at + x.length + 1]);
      const band = Math.min(Math.max(Math.floor((height - start) / size) + 1, 0), count);
      if (band >= 0) pixels[down * columns.length + along] = colours[band];
    }),
  );
  const small = new OffscreenCanvas(image.width, image.height);
  small.getContext("2d", { willReadFrequently: true }).putImageData(image, 0, 0);
  pen.fillStyle = paper;
  pen.fillRect(across._offset, up._offset, across._length, up._length);
  pen.drawImage(small, across._offset, up._offset, across._length, up._length);
}

const stepped = (points) =>
  points.flatMap(([x, y], at) => (at ? [points[at - 1][1], y].map((level) => [(points[at - 1][0] + x) / 2, level]) : []).concat([[x, y]]));

function curve(pen, points, { color, width, dash, shape }, across, up) {
  pen.save();
  pen.beginPath();
  pen.rect(across._offset, up._offset, across._length, up._length);
  pen.clip();
  line(pen, shape === "hvh" ? stepped(points) : points, color, width, dash ? [9, 9] : []);
  pen.restore();
}

// Gives Plotly's axes a frame's ranges, if those had to widen.
export function followRanges(node, layout) {
  const changes = {};
  for (const [name, axis] of Object.entries(layout)) {
    if (!axis?.range || String(axis.range) === String(node.layout[name]?.range)) continue;
    changes[`${name}.range`] = axis.range;
    if (axis.dtick) changes[`${name}.dtick`] = axis.dtick;
  }
  if (Object.keys(changes).length) window.Plotly.relayout(node, changes);
}

// `trail` has the best plan of each frame so far, if the chart is one of plans.
export function paintLines(node, { data, layout }, trail) {
  const easel = blank(node);
  const { pen } = easel;
  const [across, first, { t: top, h: height }] = [axisOf(node, "x"), axisOf(node, "y"), node._fullLayout._size];
  for (const { x0 } of layout.shapes ?? []) line(pen, [top, top + height].map((y) => [pixel(across, x0), y]), GREY, 1.5, [3, 3]);
  for (const each of data) {
    const up = axisOf(node, each.yaxis ?? "y");
    if (each.type === "contour") {
      bands(easel, each, across, up);
      continue;
    }
    const y = numbers(each.y);
    const points = Array.from(numbers(each.x), (x, at) => [pixel(across, x), pixel(up, y[at])]);
    if (each === bestIn(data)) ghostAndTrail(easel, trail.map(([x, y]) => [pixel(across, x), pixel(first, y)]), each.marker.color);
    if (each.mode === "lines") curve(pen, points, each.line, across, up);
    else for (const point of points) marker(pen, point, each.marker);
    if (each.mode !== "markers+text") continue;
    pen.fillStyle = each.textfont.color;
    points.forEach((point, at) => pen.fillText(each.text[at], ...point));
  }
}
