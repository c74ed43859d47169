// Paints a surface in three dimensions, just where Plotly would put it.

import { bestIn, blank, ghostAndTrail, line, marker, numbers, palette, trace, unescaped } from "./paint.js";

const AXES = ["x", "y", "z"];
const FEW_POINTS = 400;
const TINTS = 96;
const MESH = "rgba(90,100,110,0.55)";
const HALF_VIEW = Math.tan(Math.PI / 8);

const minus = (a, b) => a.map((each, at) => each - b[at]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unit = (a) => a.map((each) => each / Math.hypot(...a));
const vector = (point) => AXES.map((axis) => point[axis]);

export const rangesOf = (scene) => AXES.map((axis) => scene[`${axis}axis`].range);

// A function from a point of the data to its pixels across and down, and its distance from the eye.
export function projector(node, scene, ranges = rangesOf(scene)) {
  const { camera, aspectratio } = node.fitted(scene);
  const [eye, size] = [vector(camera.eye), vector(aspectratio)];
  const ahead = unit(minus(vector(camera.center), eye));
  const right = unit(cross(ahead, camera.up ? vector(camera.up) : [0, 0, 1]));
  const up = cross(right, ahead);
  const [across, down] = [node.clientWidth / 2, node.clientHeight / 2];
  const along = (point, at) => ((point[at] - ranges[at][0]) / (ranges[at][1] - ranges[at][0]) - 0.5) * size[at] - eye[at];
  const project = (point) => {
    const seen = [along(point, 0), along(point, 1), along(point, 2)];
    const distance = dot(seen, ahead);
    const scale = down / (HALF_VIEW * distance);
    return [across + scale * dot(seen, right), down - scale * dot(seen, up), distance];
  };
  return Object.assign(project, { near: eye.map((each) => Number(each > 0)) });
}

export function gridOf(surface) {
  const [x, y, z] = AXES.map((axis) => numbers(surface[axis]));
  return { across: x.length, points: Array.from(z, (height, at) => [x[at % x.length], y[Math.floor(at / x.length)], height]) };
}

function walls({ pen, ink, text }, scene, ranges, project) {
  const near = ranges.map((ends, at) => ends[project.near[at]]);
  const far = ranges.map((ends, at) => ends[1 - project.near[at]]);
  const middle = project(ranges.map(([low, high]) => (low + high) / 2));
  const posts = [[near[0], far[1], 0], [far[0], near[1], 0]].sort((a, b) => project(a.with(2, far[2]))[0] - project(b.with(2, far[2]))[0]);
  const edges = [[0, near[1], ranges[2][0]], [near[0], 0, ranges[2][0]], posts[0]];
  AXES.forEach((letter, at) => {
    const { tickvals, ticktext, title } = scene[`${letter}axis`];
    const [one, other] = [(at + 1) % 3, (at + 2) % 3];
    const [start, end] = ranges[at].map((value) => project(edges[at].with(at, value)));
    const [dx, dy] = unit([end[0] - start[0], end[1] - start[1]]);
    const centre = [(start[0] + end[0]) / 2, (start[1] + end[1]) / 2];
    const side = Math.sign((centre[0] - middle[0]) * -dy + (centre[1] - middle[1]) * dx);
    const outside = ([x, y], gap) => [x - side * dy * gap, y + side * dx * gap];
    const reach = text / 2 + (Math.abs(dy) * Math.max(0, ...ticktext.map((text) => pen.measureText(text).width))) / 2;
    pen.fillStyle = ink;
    tickvals.forEach((value, tick) => {
      if (value < ranges[at][0] || value > ranges[at][1]) return;
      const corner = far.with(at, value);
      line(pen, [corner.with(one, near[one]), corner, corner.with(other, near[other])].map(project), "rgba(133,139,148,0.6)");
      pen.fillText(ticktext[tick], ...outside(project(edges[at].with(at, value)), reach + 5));
    });
    pen.save();
    pen.translate(...outside(centre, 2 * reach + 1.25 * text));
    pen.rotate(Math.atan(dy / dx));
    pen.fillText(unescaped(title.text), 0, 0);
    pen.restore();
  });
}

// The part of a cell that is above the floor.
function above(corners, floor) {
  return corners.flatMap((from, at) => {
    const to = corners[(at + 1) % corners.length];
    const share = (floor - from[2]) / (to[2] - from[2]);
    const kept = from[2] >= floor ? [from] : [];
    return share > 0 && share < 1 ? [...kept, from.map((each, axis) => each + share * (to[axis] - each))] : kept;
  });
}

function cells(pen, surface, floor, project) {
  const { across, points } = gridOf(surface);
  const [seen, colour, found] = [points.map(project), palette(surface.colorscale), []];
  const lowest = Math.max(surface.cmin, floor);
  const tints = Array.from({ length: TINTS + 1 }, (_, at) => `rgb(${colour(at / TINTS).map(Math.round)})`);
  const tint = (height) => tints[Math.round(TINTS * Math.min(Math.max((height - lowest) / (surface.cmax - lowest), 0), 1))];
  const slope = (corners) => {
    const [low, ...rest] = corners.toSorted((a, b) => points[a][2] - points[b][2]);
    const fill = pen.createLinearGradient(...seen[low].slice(0, 2), ...seen[rest.at(-1)].slice(0, 2));
    for (const share of [0, 0.5, 1]) fill.addColorStop(share, tint((1 - share) * points[low][2] + share * points[rest.at(-1)][2]));
    return fill;
  };
  for (let at = 0; at < points.length - across; at++) {
    if (at % across === across - 1) continue;
    const corners = [at, at + 1, at + across + 1, at + across].filter((each) => Number.isFinite(points[each][2]));
    const high = corners.filter((each) => points[each][2] >= floor).length;
    if (corners.length < 3 || !high) continue;
    const outline = high === corners.length ? corners.map((each) => seen[each]) : above(corners.map((each) => points[each]), floor).map(project);
    found.push({ outline, corners, distance: outline[0][2] });
  }
  pen.lineWidth = 0.6;
  pen.strokeStyle = MESH;
  for (const { outline, corners } of found.sort((a, b) => b.distance - a.distance)) {
    const height = corners.reduce((sum, each) => sum + points[each][2], 0) / corners.length;
    trace(pen, outline);
    pen.fillStyle = points.length < FEW_POINTS ? slope(corners) : tint(height);
    pen.fill();
    // The edge is the mesh, and closes the seams between cells.
    pen.stroke();
  }
}

// A label, on a stem if it stands `ay` pixels from its point.
function pin({ pen, ink, paper, width, text: size }, [x, y], { text, ay = 0, bordercolor }) {
  const words = unescaped(text);
  const [half, height] = [pen.measureText(words).width / 2 + 4, size + (ay ? 10 : 5)];
  const box = [Math.min(Math.max(x, half), width - half) - half, y + ay - height / 2, 2 * half, height];
  if (ay) {
    line(pen, [[x, y], [x, y + ay]], bordercolor, 2);
    marker(pen, [x, y], { color: bordercolor, size: 11 });
  }
  Object.assign(pen, { fillStyle: paper, strokeStyle: bordercolor, lineWidth: 1 });
  pen.fillRect(...box);
  pen.strokeRect(...box);
  pen.fillStyle = ink;
  pen.fillText(words, box[0] + half, y + ay);
}

// `trail` has the best plan of each frame so far. `ranges` may still be on their way to the figure's own.
export function paintSurface(node, { data: [surface, ...marks], layout: { scene } }, trail = [], ranges = rangesOf(scene)) {
  const easel = blank(node);
  const project = projector(node, scene, ranges);
  const labelled = node.fitted(scene);
  walls(easel, labelled, ranges, project);
  cells(easel.pen, surface, ranges[2][0], project);
  const best = bestIn(marks);
  // A sketch has no legend to name the guides.
  for (const each of marks.filter(({ meta }) => !(node.wanted.sketch && meta?.guide))) {
    const [x, y, z] = AXES.map((axis) => numbers(each[axis]));
    const points = Array.from(z, (height, at) => project([x[at], y[at], height < ranges[2][0] ? NaN : height]));
    if (each === best) ghostAndTrail(easel, trail.map(project), best.marker.color);
    else if (each.mode === "lines") line(easel.pen, points, each.line.color, each.line.width / 2);
    else for (const point of points) marker(easel.pen, point, each.marker);
  }
  for (const each of labelled.annotations) pin(easel, project(vector(each)), each);
}
