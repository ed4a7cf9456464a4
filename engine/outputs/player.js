// PoleMorph's player. It draws the picture that the engine has put into the page (see page.py).

/**
 * @typedef {{start: number, rows: number, width: number}} Place  of an array in the data
 * @typedef {{
 *   keyframes: Place, times: Place, shown: (number | null)[], floor: number | null,
 *   edges: Place, edge_radii: Place, edge_colors: Place, edge_growth: Place[] | null,
 *   beads: Place, bead_radii: Place, bead_colors: Place, bead_growth: Place[] | null,
 *   edge_fades: Place[], bead_fades: Place[], has_gaps: boolean,
 *   quads: Place, quad_colors: Place, quad_fades: Place[],
 *   texts: string[], color: number, opacity: number,
 * }} Layer  as in layers.py
 * @typedef {{
 *   halves: number[][], corner: number, rise: number, rim: number, fills: Place, inks: Place,
 * }} Plates
 * @typedef {{
 *   texts: string[], italic: boolean[], halves: number[][], first: number, stride: number,
 *   least: number, color: string,
 *   anchors: Place, poses: Place, sizes: Place, opacity: Place, plates: Plates | null,
 * }} Labels
 * @typedef {{
 *   text: string, size: number, x: number, y: number, color: string,
 *   first: number | null, last: number | null,
 * }} Caption
 * @typedef {{
 *   fps: number, aspect: number, firstRow: number, first: number, last: number, loop: boolean,
 *   stops: {first: number, last: number, name: string, row: number}[],
 *   camera: {views: Place, distances: Place, halfWidth: number},
 *   layers: Layer[], labels: Labels | null, captions: Caption[],
 *   font: {family: string, em: number, capitals: number, leading: number},
 *   origins: Place, descriptions: string[], described: Place, arrays: string,
 * }} Data
 * @typedef {{x: Float32Array, y: Float32Array, scale: Float32Array}} Points
 *   on screen, with the pixels to a unit at each. Behind the camera, the scale is NaN.
 * @typedef {{
 *   a: number, b: number, x: number, y: number, dx: number, dy: number, near: number, far: number,
 *   width: number, color: number, gaps: number[][],
 * }} Line  from x, y by dx, dy, between the vertices a and b, whose scales are near and far
 */

const THINNEST = 1.5; // pixels
const MOST_SWELLING = 2; // the zoom up to which lines and labels grow with the drawing
const MOST_WHILE_MOVING = 3000; // lines that get gaps and a full depth order on every frame
const MOST_COMPARISONS = 3e7;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const canvas = /** @type {HTMLCanvasElement} */ (element("picture"));
const slider = /** @type {HTMLInputElement} */ (element("slider"));
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
/** @type {Data} */
const data = JSON.parse(element("data").textContent ?? "");
const tree = data.layers[data.layers.length - 1];
const isCalm = matchMedia("(prefers-reduced-motion: reduce)");

/** What the viewer has chosen. `target` is the frame being played to, or null. */
const state = {
  frame: data.first,
  target: /** @type {number | null} */ (null),
  repeats: false,
  loop: data.loop,
  yaw: 0,
  pitch: 0,
  zoom: 1,
  panX: 0,
  panY: 0,
  pointer: /** @type {number[] | null} */ (null),
  vertex: -1,
};

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
/** @param {number} color */
const css = (color) => `#${color.toString(16).padStart(6, "0")}`;
/** @type {(first: number | null, last: number | null) => boolean} */
const isShown = (first, last) => {
  const frame = Math.round(state.frame);
  return frame >= (first ?? frame) && frame <= (last ?? frame);
};

// The data

async function unpack() {
  const text = atob(data.arrays);
  const packed = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

const bytes = await unpack();
/** @type {Map<string, Float32Array>} */
const arrays = new Map();

/** Undo `_Arrays.add`. @param {Place} place */
function array({ start, rows, width }) {
  const count = rows * width;
  let values = arrays.get(`${start} ${count}`);
  if (!values) {
    const words = new Int32Array(count);
    for (let column = 0, at = start; column < width; column++) {
      for (let index = column, word = 0; index < count; index += width, at++) {
        const low = bytes[at] | (bytes[at + count] << 8) | (bytes[at + 2 * count] << 16);
        word = (word + (low | (bytes[at + 3 * count] << 24))) | 0;
        words[index] = word;
      }
    }
    values = new Float32Array(words.buffer);
    arrays.set(`${start} ${count}`, values);
  }
  return values;
}

/** An array's row, blended between two. @type {(place: Place, row?: number) => Float32Array} */
function rowOf(place, row = state.frame - data.firstRow) {
  const [values, { rows, width }] = [array(place), place];
  const whole = Math.floor(row);
  const [before, after] = [(whole % rows) * width, ((whole + 1) % rows) * width];
  return values
    .subarray(before, before + width)
    .map((value, index) => value + (row - whole) * (values[after + index] - value));
}

/** The share of each edge or bead that is drawn now. @param {Place[] | null} growth */
function sharesOf(growth) {
  if (!growth) return () => 1;
  const [grows, shrinks] = growth.map(array);
  /** @type {(rows: Float32Array, at: number) => number} */
  const passed = (rows, at) =>
    state.frame >= rows[at + 1]
      ? 1
      : clamp((state.frame - rows[at]) / (rows[at + 1] - rows[at]), 0, 1);
  return (/** @type {number} */ index) => passed(grows, 3 * index) - passed(shrinks, 3 * index);
}

/**
 * The radius and the colour that each edge, bead or quad has now, as `faded` in layers.py does it.
 * @type {(radii: Place, colors: Place, fades: Place[]) => Float32Array[]}
 */
function faded(radii, colors, fades) {
  const [sizes, tints] = [radii, colors].map((all) => (fades[0] ? array(all).slice() : array(all)));
  for (const rows of fades.map(array).reverse()) {
    for (let index = 0, at = 0; index < sizes.length; index++, at += 4) {
      const left = 1 - clamp((state.frame - rows[at]) / (rows[at + 1] - rows[at]), 0, 1);
      const [before, after] = [rows[at + 3], tints[index]];
      sizes[index] *= 1 + left * (rows[at + 2] - 1);
      for (let bits = 0; before !== after && bits < 24; bits += 8) {
        tints[index] +=
          Math.round(left * (((before >> bits) & 255) - ((after >> bits) & 255))) << bits;
      }
    }
  }
  return [sizes, tints];
}

// The view

/** The picture's frame, as large as the canvas allows, in its middle. */
function frameBox() {
  const width = Math.min(canvas.clientWidth, canvas.clientHeight * data.aspect);
  const height = width / data.aspect;
  return { width, height, x: canvas.clientWidth / 2, y: canvas.clientHeight / 2 };
}

/** The rows from the world to the camera, once the viewer has orbited about the tree. */
function viewMatrix() {
  const [view, [distance]] = [rowOf(data.camera.views), rowOf(data.camera.distances)];
  view[11] += distance;
  for (const [row, angle] of [
    [0, state.yaw],
    [4, -state.pitch],
  ]) {
    for (let column = 0; column < 4; column++) {
      const [across, back] = [view[row + column], view[8 + column]];
      view[row + column] = across * Math.cos(angle) + back * Math.sin(angle);
      view[8 + column] = back * Math.cos(angle) - across * Math.sin(angle);
    }
  }
  view[11] -= distance;
  return view;
}

/** @type {(layer: Layer, view: Float32Array) => Points} */
function project(layer, view) {
  const box = frameBox();
  const focal = (state.zoom * box.width) / 2 / data.camera.halfWidth;
  const world = rowOf(layer.keyframes, rowOf(layer.times)[0]);
  const [x, y, scale] = [0, 1, 2].map(() => new Float32Array(world.length / 3));
  for (let index = 0; index < x.length; index++) {
    const u = world[3 * index];
    const v = world[3 * index + 1];
    const w = layer.floor ?? world[3 * index + 2];
    const depth = -(view[8] * u + view[9] * v + view[10] * w + view[11]);
    const unit = depth > 1e-3 * Math.abs(view[11]) ? focal / depth : Number.NaN;
    x[index] = box.x + state.panX + unit * (view[0] * u + view[1] * v + view[2] * w + view[3]);
    y[index] = box.y + state.panY - unit * (view[4] * u + view[5] * v + view[6] * w + view[7]);
    scale[index] = unit;
  }
  return { x, y, scale };
}

// Drawing

const thinning = () => Math.min(MOST_SWELLING / state.zoom, 1);

/** The edges as they have grown, and the beads as lines without length. */
function linesOf(/** @type {Layer} */ layer, /** @type {Points} */ { x, y, scale }) {
  const [ends, beads] = [layer.edges, layer.beads].map(array);
  const [radii, colors] = faded(layer.edge_radii, layer.edge_colors, layer.edge_fades);
  const [grown, growth] = [sharesOf(layer.edge_growth), layer.edge_growth?.map(array)];
  /** @type {Line[]} */
  const lines = [];
  /** @type {(a: number, b: number, share: number, radius: number, color: number) => void} */
  const add = (a, b, share, radius, color) => {
    const [near, far] = [scale[a], scale[a] + share * (scale[b] - scale[a])];
    if (!(share > 0 && far > 0)) return;
    const width = Math.max(thinning() * radius * (near + far), THINNEST);
    const [dx, dy] = [share * (x[b] - x[a]), share * (y[b] - y[a])];
    lines.push({ a, b, x: x[a], y: y[a], dx, dy, near, far, width, color, gaps: [] });
  };
  for (let edge = 0; edge < radii.length; edge++) {
    const anchor = growth?.[state.frame < growth[0][3 * edge + 1] ? 0 : 1][3 * edge + 2];
    const side = anchor === ends[2 * edge + 1] ? 1 : 0;
    add(ends[2 * edge + side], ends[2 * edge + 1 - side], grown(edge), radii[edge], colors[edge]);
  }
  const [sizes, tints] = faded(layer.bead_radii, layer.bead_colors, layer.bead_fades);
  const swollen = sharesOf(layer.bead_growth);
  beads.forEach((vertex, bead) => {
    add(vertex, vertex, swollen(bead), swollen(bead) * sizes[bead], tints[bead]);
  });
  return lines;
}

/** Cut a gap into each line where it passes behind another, as gaps.py does. */
function cutGaps(/** @type {Line[]} */ all) {
  /** @param {Line} line */
  const left = (line) => line.x + Math.min(line.dx, 0);
  const lines = all.filter((line) => line.a !== line.b).sort((p, q) => left(p) - left(q));
  const lefts = Float32Array.from(lines, left);
  const tops = Float32Array.from(lines, (line) => line.y + Math.min(line.dy, 0));
  const feet = Float32Array.from(lines, (line) => line.y + Math.max(line.dy, 0));
  /** @type {Map<number, number>} how far a gap reaches past a vertex, in pixels */
  const beyond = new Map();
  /** @type {(line: Line, at: number, front: Line, sine: number) => void} */
  const cut = (line, at, front, sine) => {
    const length = Math.hypot(line.dx, line.dy);
    const clear = front.width / 2 + Math.max(0.6 * front.width, 1.2);
    const half = clear / Math.max(sine, 0.3) + line.width / 2;
    line.gaps.push([at - half / length, at + half / length]);
    beyond.set(line.a, Math.max(half - at * length, beyond.get(line.a) ?? 0));
    beyond.set(line.b, Math.max(half - (1 - at) * length, beyond.get(line.b) ?? 0));
  };
  for (let i = 0, work = 0; i < lines.length && work < MOST_COMPARISONS; i++) {
    const p = lines[i];
    const right = lefts[i] + Math.abs(p.dx);
    for (let j = i + 1; j < lines.length && lefts[j] <= right; j++, work++) {
      if (feet[j] < tops[i] || feet[i] < tops[j]) continue;
      const q = lines[j];
      if (p.a === q.a || p.a === q.b || p.b === q.a || p.b === q.b) continue;
      const area = p.dx * q.dy - p.dy * q.dx;
      const s = ((q.x - p.x) * q.dy - (q.y - p.y) * q.dx) / area;
      const t = ((q.x - p.x) * p.dy - (q.y - p.y) * p.dx) / area;
      if (!(s >= 0 && s <= 1 && t >= 0 && t <= 1)) continue;
      const lead = (p.near + s * (p.far - p.near)) / (q.near + t * (q.far - q.near)) - 1;
      const sine = Math.abs(area) / Math.hypot(p.dx, p.dy) / Math.hypot(q.dx, q.dy);
      if (lead > 1e-5) cut(q, t, p, sine);
      else if (lead < -1e-5) cut(p, s, q, sine);
    }
  }
  for (const line of beyond.size ? lines : []) {
    const [first, last] = [beyond.get(line.a) ?? 0, beyond.get(line.b) ?? 0];
    if (first > 0) line.gaps.push([-1, first / Math.hypot(line.dx, line.dy)]);
    if (last > 0) line.gaps.push([1 - last / Math.hypot(line.dx, line.dy), 2]);
  }
}

/** Order lines from the back to the front. A bead goes over the edges of its vertex. */
function byDepth(/** @type {Line[]} */ lines, /** @type {Points} */ { scale }) {
  const nearest = scale.slice();
  for (const { a, b, near, far } of lines) {
    nearest[a] = Math.max(nearest[a], (near + far) / 2);
    nearest[b] = Math.max(nearest[b], (near + far) / 2);
  }
  /** @param {Line} line */
  const nearness = ({ a, b, near, far }) => (a === b ? nearest[a] * 1.00001 : (near + far) / 2);
  return lines.sort((p, q) => nearness(p) - nearness(q));
}

/** @type {(layer: Layer, points: Points) => void} */
function drawLines(layer, points) {
  const lines = linesOf(layer, points);
  const isCareful = lines.length <= MOST_WHILE_MOVING || !isMoving();
  if (layer.has_gaps && isCareful) cutGaps(byDepth(lines, points));
  // Lines of one pixel are many times quicker to draw.
  const hairline = 1 / devicePixelRatio;
  pen.lineCap = isCareful ? "round" : "butt";
  let color = -1;
  for (const line of lines) {
    if (line.color !== color) pen.strokeStyle = css(line.color);
    color = line.color;
    const isHair = !isCareful && line.width < 2.5;
    if (isHair && line.a === line.b) continue;
    pen.lineWidth = isHair ? hairline : line.width;
    pen.beginPath();
    let start = 0;
    for (const [from, to] of [...line.gaps.sort((p, q) => p[0] - q[0]), [1, 1]]) {
      if (start < from) {
        pen.moveTo(line.x + start * line.dx, line.y + start * line.dy);
        pen.lineTo(line.x + from * line.dx + 1e-3, line.y + from * line.dy);
      }
      start = Math.max(start, to);
    }
    pen.stroke();
  }
}

/** Those that face us and those that face away are filled apart, so that both sides show. */
function drawQuads(/** @type {Layer} */ layer, /** @type {Points} */ { x, y }) {
  const quads = array(layer.quads);
  const [, colors] = faded(layer.quad_colors, layer.quad_colors, layer.quad_fades);
  /** @type {Map<number, Path2D[]>} */
  const paths = new Map();
  colors.forEach((color, quad) => {
    const [a, b, c, d] = quads.subarray(4 * quad);
    const area = (x[c] - x[a]) * (y[d] - y[b]) - (y[c] - y[a]) * (x[d] - x[b]);
    if (Number.isNaN(area)) return;
    const sides = paths.get(color) ?? [new Path2D(), new Path2D()];
    const side = sides[area > 0 ? 1 : 0];
    paths.set(color, sides);
    side.moveTo(x[a], y[a]);
    for (const corner of [b, c, d, a]) side.lineTo(x[corner], y[corner]);
  });
  for (const [color, sides] of paths) {
    pen.fillStyle = css(color);
    for (const side of sides) pen.fill(side);
  }
}

/** Text is set at this size and then scaled, as browsers round small font sizes. */
const SET_AT = 100;

/** @type {(isItalic?: boolean) => void} */
function setFont(isItalic = false) {
  pen.font = `${isItalic ? "italic " : ""}${SET_AT * data.font.em}px ${data.font.family}`;
}

/** @type {(layer: Layer, points: Points) => void} */
function drawLayerTexts({ texts, color }, { x, y }) {
  texts.forEach((text, number) => {
    const [at, along, above] = [0, 1, 2].map((n) => x.length - 3 * (texts.length - number) + n);
    const [right, up] = [along, above].map((end) => [x[end] - x[at], y[end] - y[at]]);
    pen.save();
    pen.transform(right[0], right[1], -up[0], -up[1], x[at], y[at]);
    pen.scale(1 / SET_AT, 1 / SET_AT);
    setFont();
    pen.fillStyle = css(color);
    pen.textAlign = "left";
    pen.fillText(text, 0, 0);
    pen.restore();
  });
}

/**
 * Draw a label's disc or box, and take up the colour of its text.
 * @type {(plates: Plates, label: number, row: number, size: number) => void}
 */
function drawPlate({ halves, corner, rise, rim, fills, inks }, label, row, size) {
  const [across, up] = halves[label].map((half) => SET_AT * half);
  pen.strokeStyle = pen.fillStyle;
  pen.fillStyle = css(array(fills)[row * fills.width + label]);
  pen.lineWidth = SET_AT * Math.max(rim, THINNEST / size);
  pen.beginPath();
  pen.roundRect(-across, -up - SET_AT * rise, 2 * across, 2 * up, SET_AT * corner);
  pen.fill();
  pen.stroke();
  pen.fillStyle = css(array(inks)[row * inks.width + label]);
}

/**
 * Returns the vertex of the label under the pointer, or -1.
 * @type {(labels: Labels, points: Points, view: Float32Array) => number}
 */
function drawLabels(labels, { x, y, scale }, view) {
  const row = clamp((state.frame - labels.first) / labels.stride, 0, labels.anchors.rows - 1);
  const [anchors, steady] = [labels.anchors, labels.poses].map((p) => rowOf(p, Math.round(row)));
  const [poses, sizes, opacity] = [labels.poses, labels.sizes, labels.opacity].map((place) =>
    rowOf(place, row),
  );
  pen.fillStyle = labels.color;
  const pointer =
    state.pointer && new DOMPoint(...state.pointer.map((at) => at * devicePixelRatio));
  let pointed = -1;
  // A box hides those behind it.
  const order = [...labels.texts.keys()].sort((a, b) => scale[anchors[a]] - scale[anchors[b]]);
  order.forEach((label) => {
    const [text, vertex] = [labels.texts[label], anchors[label]];
    const unit = thinning() * scale[vertex] * Math.max(Math.abs(view[10]), labels.least);
    if (!(unit > 0 && opacity[label] > 0.01)) return;
    // A label that turns over does so at once.
    const isTurning = Math.abs(poses[3 * label + 2] - steady[3 * label + 2]) > 0.1;
    const [right, up, turn] = (isTurning ? steady : poses).subarray(3 * label);
    const [halfWidth, halfHeight] = labels.halves[label];
    pen.save();
    pen.globalAlpha = opacity[label];
    pen.translate(x[vertex] + unit * right, y[vertex] - unit * up);
    pen.rotate(-turn);
    pen.scale((unit * sizes[label]) / SET_AT, (unit * sizes[label]) / SET_AT);
    const at = pointer?.matrixTransform(pen.getTransform().inverse());
    if (at && Math.max(Math.abs(at.x) / halfWidth, Math.abs(at.y) / halfHeight) < SET_AT) {
      pointed = vertex;
    }
    if (labels.plates?.halves[label][0] && sizes[label]) {
      drawPlate(labels.plates, label, Math.round(row), unit * sizes[label]);
    }
    setFont(labels.italic[label]);
    text.split("\n").forEach((line, number) => {
      const baseline = data.font.capitals + number * data.font.leading - halfHeight;
      pen.fillText(line, 0, SET_AT * baseline, SET_AT * 2 * halfWidth);
    });
    pen.restore();
  });
  return pointed;
}

function drawCaptions() {
  const box = frameBox();
  for (const { text, size, x, y, color, first, last } of data.captions) {
    if (!isShown(first, last)) continue;
    const unit = (size * Math.min(box.height, (box.width * 9) / 16)) / SET_AT;
    pen.save();
    pen.translate(box.x + (x - 0.5) * box.width, box.y - (y - 0.5) * box.height);
    pen.scale(unit, unit);
    pen.fillStyle = color;
    setFont();
    pen.fillText(text, 0, 0, box.width / unit);
    pen.restore();
  }
}

/** What there is to say of a vertex at the nearest stop that has it. @param {number} vertex */
function description(vertex) {
  const [numbers, origin] = [array(data.described), array(data.origins)[vertex]];
  let [text, least] = ["", Number.POSITIVE_INFINITY];
  for (const { first, last, row } of data.stops.length ? data.stops : [{ ...data, row: 0 }]) {
    const number = numbers[row * data.described.width + origin];
    const distance = Math.max(first - state.frame, state.frame - last);
    if (number && distance < least) [text, least] = [data.descriptions[number], distance];
  }
  return text;
}

/** The tree's vertices that are there now and have something to say. */
function describedVertices() {
  const [ends, beads] = [tree.edges, tree.beads].map(array);
  const [grown, swollen] = [sharesOf(tree.edge_growth), sharesOf(tree.bead_growth)];
  const there = new Set(ends.filter((_, end) => grown(end >> 1) === 1));
  for (const vertex of beads.filter((_, bead) => swollen(bead) > 0)) there.add(vertex);
  return [...there].filter(description);
}

/** Ring the vertex under the pointer, or the one picked by keyboard, and show its data. */
function drawTip(/** @type {Points} */ { x, y }, /** @type {number} */ labelled) {
  const [tip, pointer] = [element("tip"), state.pointer];
  let vertex = labelled < 0 ? state.vertex : labelled;
  let least = labelled < 0 ? 18 : 6; // pixels
  for (const other of pointer ? describedVertices() : []) {
    const distance = Math.hypot(x[other] - (pointer?.[0] ?? 0), y[other] - (pointer?.[1] ?? 0));
    if (distance < least) [vertex, least] = [other, distance];
  }
  tip.hidden = !(x[vertex] >= 0);
  if (tip.hidden) return;
  const text = description(vertex);
  if (tip.textContent !== text) tip.textContent = text;
  tip.style.left = "0"; // so that it has room to take its width
  const [left, top] = [x[vertex] + 14, y[vertex] + 14];
  const fits = left + tip.offsetWidth < canvas.clientWidth;
  tip.style.left = `${Math.max(fits ? left : left - 28 - tip.offsetWidth, 0)}px`;
  tip.style.top = `${clamp(top, 0, Math.max(canvas.clientHeight - tip.offsetHeight, 0))}px`;
  pen.strokeStyle = getComputedStyle(tip).color;
  pen.lineWidth = 1.5;
  pen.beginPath();
  pen.arc(x[vertex], y[vertex], 9, 0, 2 * Math.PI);
  pen.stroke();
}

function draw() {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const pixels = [width, height].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) {
    [canvas.width, canvas.height] = pixels;
  }
  pen.setTransform(pixels[0] / width, 0, 0, pixels[1] / height, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.textAlign = "center";
  const view = viewMatrix();
  for (const layer of data.layers) {
    if (!isShown(layer.shown[0], layer.shown[1])) continue;
    const points = project(layer, view);
    pen.globalAlpha = layer.opacity;
    drawQuads(layer, points);
    drawLines(layer, points);
    drawLayerTexts(layer, points);
    if (layer !== tree) continue;
    const labelled = data.labels ? drawLabels(data.labels, points, view) : -1;
    drawCaptions();
    drawTip(points, labelled);
  }
}

// Playing

let lastTime = 0;
let isRequested = false;
/** @type {Map<number, number[]>} the pointers that are down, and where */
const fingers = new Map();

const isMoving = () => state.target !== null || fingers.size > 0;
const hasOwnView = () =>
  state.zoom !== 1 || [state.yaw, state.pitch, state.panX, state.panY].some(Boolean);

function update() {
  if (!isRequested) requestAnimationFrame(tick);
  isRequested = true;
}

/** @param {number} time */
function tick(time) {
  isRequested = false;
  if (state.target !== null) {
    const most = (clamp(time - (lastTime || time), 0, 250) / 1000) * data.fps;
    state.frame += clamp(state.target - state.frame, -most, most);
    if (Math.abs(state.frame - state.target) < 1e-6) {
      state.frame = state.target;
      const turnsBack = state.repeats && state.loop;
      state.target = turnsBack ? data.first + data.last - state.target : null;
    }
  }
  lastTime = state.target === null ? 0 : time;
  if (canvas.clientWidth && canvas.clientHeight) draw();
  const frame = Math.round(state.frame);
  const stop = data.stops.find(({ first, last }) => isShown(first, last));
  slider.value = String(frame);
  slider.setAttribute("aria-valuetext", `Frame ${frame}${stop ? `, ${stop.name}` : ""}`);
  element("play").classList.toggle("playing", state.target !== null);
  element("play").setAttribute("aria-label", state.target === null ? "Play" : "Pause");
  element("loop").setAttribute("aria-pressed", String(state.loop));
  element("reset").toggleAttribute("disabled", !hasOwnView());
  if (state.target !== null) update();
}

/** @param {number} frame */
function pauseAt(frame) {
  state.frame = clamp(Math.round(frame), data.first, data.last);
  state.target = null;
}

function playOrPause() {
  if (state.target !== null) return pauseAt(state.frame);
  const end = data.stops.at(-1)?.first ?? data.last;
  if (state.frame >= Math.min(end, data.last)) state.frame = data.first;
  [state.target, state.repeats] = [data.last, true];
}

/** @type {(stop: {first: number, last: number}) => number} */
const middleOf = ({ first, last }) => clamp(Math.floor((first + last) / 2), data.first, data.last);

/** Play to the next stop in a direction. On the way to one, skip to it. @param {number} way */
function goToStop(way) {
  const isOnTheWay = state.target !== null && !state.repeats;
  if (isOnTheWay && way * (Number(state.target) - state.frame) > 0) {
    return pauseAt(Number(state.target));
  }
  const stop =
    way > 0
      ? data.stops.find(({ first }) => first > state.frame)
      : data.stops.findLast(({ last }) => last < state.frame);
  const frame = stop ? middleOf(stop) : way > 0 ? data.last : data.first;
  if (isCalm.matches) pauseAt(frame);
  else [state.target, state.repeats] = [frame, false];
}

// The controls

/** @type {(right: number, down: number) => void} */
function orbit(right, down) {
  state.yaw += right;
  state.pitch = clamp(state.pitch - down, -Math.PI, Math.PI);
}

/** Zoom about a point of the canvas. @type {(factor: number, at?: number[]) => void} */
function zoomBy(factor, at) {
  const box = frameBox();
  const [x, y] = at ? [at[0] - box.x, at[1] - box.y] : [0, 0];
  const ratio = clamp(state.zoom * factor, 0.2, 500) / state.zoom;
  state.zoom *= ratio;
  state.panX = x + (state.panX - x) * ratio;
  state.panY = y + (state.panY - y) * ratio;
}

/** @param {number} way */
function pickVertex(way) {
  const vertices = describedVertices();
  const place = vertices.indexOf(state.vertex) + way;
  [state.pointer, state.vertex] = [null, vertices.at(place % vertices.length) ?? -1];
}

const resetView = () =>
  Object.assign(state, { yaw: 0, pitch: 0, zoom: 1, panX: 0, panY: 0, vertex: -1 });
const toggleLoop = () => Object.assign(state, { loop: !state.loop });

/** @type {Record<string, () => unknown>} */
const KEYS = {
  " ": playOrPause,
  ArrowRight: () => goToStop(1),
  ArrowDown: () => goToStop(1),
  PageDown: () => goToStop(1),
  ArrowLeft: () => goToStop(-1),
  ArrowUp: () => goToStop(-1),
  PageUp: () => goToStop(-1),
  ShiftArrowRight: () => orbit(0.1, 0),
  ShiftArrowLeft: () => orbit(-0.1, 0),
  ShiftArrowDown: () => orbit(0, 0.1),
  ShiftArrowUp: () => orbit(0, -0.1),
  Home: () => pauseAt(data.first),
  End: () => pauseAt(data.last),
  ".": () => pauseAt(state.frame + 1),
  ",": () => pauseAt(state.frame - 1),
  "+": () => zoomBy(1.25),
  "=": () => zoomBy(1.25),
  "-": () => zoomBy(0.8),
  0: resetView,
  l: toggleLoop,
  n: () => pickVertex(1),
  p: () => pickVertex(-1),
};

/**
 * Handle an event, and then draw again.
 * @template {keyof WindowEventMap} Name
 * @param {EventTarget} target
 * @param {Name} name
 * @param {(event: WindowEventMap[Name]) => unknown} handle
 */
function on(target, name, handle) {
  const listener = (/** @type {Event} */ event) => {
    handle(/** @type {WindowEventMap[Name]} */ (event));
    update();
  };
  target.addEventListener(name, listener, { passive: false });
}

on(element("play"), "click", playOrPause);
on(element("previous"), "click", () => goToStop(-1));
on(element("next"), "click", () => goToStop(1));
on(element("loop"), "click", toggleLoop);
on(element("reset"), "click", resetView);
// After a click with the mouse, Space should play and not press that button again.
on(window, "click", (event) => event.detail && canvas.focus({ preventScroll: true }));
on(slider, "input", () => pauseAt(slider.valueAsNumber));
on(window, "keydown", (event) => {
  const { key } = event;
  const shifted = event.shiftKey && KEYS[`Shift${key}`];
  const action = shifted || KEYS[key.length === 1 ? key.toLowerCase() : key];
  const pressesButton = key === " " && event.target instanceof HTMLButtonElement;
  if (!action || pressesButton || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});
on(canvas, "wheel", (event) => {
  // Within another page, the wheel scrolls that page until the picture is clicked.
  if (window.parent !== window && !document.hasFocus() && !event.ctrlKey) return;
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 4 : 1);
  zoomBy(Math.exp(-clamp(pixels, -300, 300) / 500), [event.offsetX, event.offsetY]);
});
on(canvas, "pointerdown", (event) => {
  canvas.setPointerCapture(event.pointerId);
  state.pointer = [event.offsetX, event.offsetY];
  fingers.set(event.pointerId, state.pointer);
});
on(canvas, "pointermove", (event) => {
  const [now, before] = [[event.offsetX, event.offsetY], fingers.get(event.pointerId)];
  [state.pointer, state.vertex] = [before ? null : now, -1];
  if (!before) return;
  const [right, down] = [now[0] - before[0], now[1] - before[1]];
  const other = [...fingers.values()].find((place) => place !== before);
  fingers.set(event.pointerId, now);
  if (other) {
    const [was, is] = [before, now].map(([x, y]) => Math.hypot(x - other[0], y - other[1]));
    zoomBy(is / was || 1, [(before[0] + other[0]) / 2, (before[1] + other[1]) / 2]);
  }
  if (other || event.shiftKey || event.buttons > 1) {
    state.panX += right / fingers.size;
    state.panY += down / fingers.size;
  } else orbit(right / 200, down / 200);
});
on(canvas, "pointerup", (event) => fingers.delete(event.pointerId));
on(canvas, "pointercancel", (event) => fingers.delete(event.pointerId));
on(canvas, "pointerleave", (event) => {
  if (event.pointerType === "mouse") state.pointer = null; // a finger's tip stays after a tap
});

/** Pause on the frame that the address names. Returns whether it names one. */
function followAddress() {
  const asked = /^#frame=(\d+)$/.exec(location.hash);
  if (asked) pauseAt(Number(asked[1]));
  return Boolean(asked);
}

on(window, "hashchange", followAddress);
on(window, "resize", () => {}); // also when the screen's density changes
new ResizeObserver(update).observe(canvas);
[slider.min, slider.max] = [String(data.first), String(data.last)];
for (const stop of data.stops) {
  const mark = element("stops").appendChild(document.createElement("span"));
  const [left, right] = [stop.first, stop.last].map((frame) =>
    clamp((100 * (frame - data.first)) / (data.last - data.first || 1), 0, 100),
  );
  Object.assign(mark.style, { left: `${left}%`, width: `${right - left}%` });
}
await document.fonts.load(`10px ${data.font.family}`).catch(() => {});
if (!followAddress() && !isCalm.matches) {
  const watcher = new IntersectionObserver(([{ isIntersecting }]) => {
    if (!isIntersecting) return;
    watcher.disconnect();
    if (state.target === null && state.frame === data.first) playOrPause();
    update();
  });
  watcher.observe(canvas);
}
tick(0);

/** Where the tree's vertices are on screen, for tests and for a page that embeds this one. */
Object.assign(canvas, { points: () => project(tree, viewMatrix()) });
canvas.dataset.ready = "true";
