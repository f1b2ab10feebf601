// The viewer's state and its controls.

const control = (name) => document.getElementById(`viewer-${name}`);
const data = JSON.parse(control("data").textContent);
const screen = new Screen(control("canvas"), data.centre);
const inSpace = data.dimension === 3;
const fields = [
  ...(data.stresses ? stressFields(data.stresses, data.units.stress) : []),
  ...(data.mechanism ? [mechanismField(data.mechanism, data.dimension)] : []),
];
const unpacked = (line) => ({ ...line, ends: unpack(line.ends), steps: line.steps && unpack(line.steps) });
const [borders, supports, platens, joints] =
  ["borders", "supports", "platens", "joints"].map((name) => unpacked(data.lines[name]));
const bars = data.stresses && { ...unpacked(data.stresses.bars), forces: unpack(data.stresses.barForces) };
const moving = data.mechanism ? data.mechanism.strokes.map(unpacked) : [];
const HINT = `Point to read values. Scroll to zoom, drag to ${inSpace ? "turn, and drag with Shift to move" : "move"}.`;
const SECONDS_PER_PLAY = 2.4, PIXELS_BETWEEN_DIRECTIONS = 15, MOST_ZOOM = 200;
let playing = null, pending = false, dragged = null, fittedScale = 1;

const field = () => fields[control("field").selectedIndex];
const plane = () => (inSpace ? data.planes[control("plane").selectedIndex - 1] : undefined);
const shown = (triangle) => !plane() || data.zones[field().zones[triangle]].plane === plane().index;
const time = () => Number(control("time").value);

// The ends, or steps, of those segments of a line that lie in the chosen plane.
function inPlane(line, values = line.ends) {
  if (!plane() || !values) return values;
  const first = 9 * field().zones.findIndex((_, triangle) => shown(triangle)), normal = plane().axes[2];
  const level = dot(field().corners.subarray(first), normal);
  const on = (at) => Math.abs(dot(line.ends.slice(at, at + 3), normal) - level) < 1e-3 * data.size;
  return values.filter((_, i) => on(i - (i % 6)) && on(i - (i % 6) + 3));
}

function stroke(line, colour = line.colour, width = line.width) {
  screen.stroke(screen.project(inPlane(line), inPlane(line, line.steps ?? null), time()), colour, width, inSpace && !plane());
}

function draw() {
  const now = field(), corners = screen.project(now.corners, now.steps, time()), alone = plane();
  const light = data.zones.map(({ axes }) => 0.84 + 0.16 * Math.abs(dot(cross(...axes), screen.axes[2])));
  screen.scan(corners, (triangle) => !alone || data.zones[now.zones[triangle]].plane === alone.index);
  screen.paint((pixel, rgb) => {
    now.colour(screen.owner[pixel], screen.second[pixel], screen.third[pixel], rgb);
    for (let k = 0; k < 3; k++) rgb[k] *= light[now.zones[screen.owner[pixel]]];
  });
  if (now.direction) drawDirections(now);
  if (now.steps) {
    stroke(borders, "#9aa3ad", 0.7);
    [supports, ...moving].forEach((line) => stroke(line));
    return;
  }
  if (control("mesh").checked) {
    const sides = now.zones.flatMap((_, t) => [0, 1, 1, 2, 2, 0].flatMap((c) => [...now.corners.subarray(9 * t + 3 * c, 9 * t + 3 * c + 3)]));
    stroke({ ends: sides }, "#1d273366", 0.5);
  }
  [borders, bars, joints, supports, platens].forEach((line) => stroke(line));
  for (const arrow of data.lines.arrows) if (inPlane(arrow).length) screen.arrow(screen.project(arrow.ends), arrow.colour);
}

function drawDirections(now) {
  const apart = PIXELS_BETWEEN_DIRECTIONS * screen.density, onLight = [], onDark = [];
  for (let row = 0; row * apart * 0.87 < screen.height; row++) {
    for (let x = ((row % 2) * apart) / 2, y = row * apart * 0.87; x < screen.width; x += apart) {
      const pixel = screen.pixelAt(x, y), triangle = screen.owner[pixel];
      if (!(triangle >= 0)) continue;
      const { angle, size } = now.direction(triangle, screen.second[pixel], screen.third[pixel]);
      if (size < 0.1) continue;
      const [first, second] = data.zones[now.zones[triangle]].axes, half = apart * (0.2 + 0.25 * size);
      const way = first.map((value, k) => half * (value * Math.cos(angle) + second[k] * Math.sin(angle)));
      const dx = dot(way, screen.axes[0]), dy = -dot(way, screen.axes[1]);
      (size > 0.6 ? onDark : onLight).push(x - dx, y - dy, 0, x + dx, y + dy, 0);
    }
  }
  screen.stroke(onLight, "#0a2550bb", 1, false);
  screen.stroke(onDark, "#ffffffcc", 1, false);
}

function redraw() {
  if (pending) return;
  pending = true;
  requestAnimationFrame(() => {
    pending = false;
    draw();
  });
}

function reset() {
  screen.fit((plane() ?? data).axes, inPlane(borders), 0.075 * data.size);
  fittedScale = screen.scale;
  draw();
}

function zoom(factor, [x, y] = [screen.width / 2, screen.height / 2]) {
  const scale = Math.min(Math.max(screen.scale * factor, fittedScale / 3), fittedScale * MOST_ZOOM);
  screen.shift = [x, y].map((at, i) => at + ((screen.shift[i] - at) * scale) / screen.scale);
  screen.scale = scale;
  redraw();
}

function drag(dx, dy, move) {
  if (inSpace && !move) {
    const axes = screen.axes.map((axis) => turned(axis, [0, 0, 1], -dx / 150));
    screen.axes = axes.map((axis) => turned(axis, axes[0], -dy / 150));
  } else {
    screen.shift = [screen.shift[0] + dx, screen.shift[1] + dy];
  }
  redraw();
}

// The force of the bar under the pointer, by de Casteljau's rule.
function readBar(x, y) {
  const ends = screen.project(bars.ends), count = data.stresses.degree + 2;
  for (let piece = 0; piece < ends.length / 6; piece++) {
    const [x0, y0, z0, x1, y1, z1] = ends.subarray(6 * piece), square = (x1 - x0) ** 2 + (y1 - y0) ** 2;
    const share = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / square;
    const on = [x0 + share * (x1 - x0), y0 + share * (y1 - y0), z0 + share * (z1 - z0)];
    if (!(share >= 0 && share <= 1 && Math.hypot(on[0] - x, on[1] - y) < 5 * screen.density && screen.sees(...on))) continue;
    if (!inPlane({ ends: bars.ends.subarray(6 * piece, 6 * piece + 6) }).length) continue;
    let forces = [...bars.forces.subarray(count * piece, count * (piece + 1))];
    while (forces.length > 1) forces = forces.slice(1).map((force, i) => forces[i] + share * (force - forces[i]));
    return [`${data.stresses.barNames[piece]} carries ${digits(forces[0])} ${data.units.force}`];
  }
  return [];
}

function read(x, y) {
  const now = field(), pixel = screen.pixelAt(x, y), triangle = screen.owner[pixel], found = now.steps ? [] : readBar(x, y);
  if (triangle >= 0) {
    const place = [triangle, screen.second[pixel], screen.third[pixel]];
    const decimals = Math.max(0, 3 - Math.floor(Math.log10(data.size)));
    const point = [...polynomials(1, now.corners, 3)(...place)].map((v, k) => (v + data.origin[k]).toFixed(decimals));
    found.unshift(`(${point.slice(0, data.dimension).join(", ")}) ${data.units.length}`, ...now.read(...place));
  }
  control("readout").textContent = found.join(" · ") || HINT;
}

function play(on) {
  cancelAnimationFrame(playing);
  playing = null;
  control("play").textContent = on ? "Pause" : "Play the mechanism";
  if (!on) return;
  control("field").selectedIndex = fields.length - 1;
  showKey();
  const started = performance.now();
  const step = (now) => {
    control("time").value = (1 - Math.cos((2 * Math.PI * (now - started)) / 1000 / SECONDS_PER_PLAY)) / 2;
    draw();
    playing = requestAnimationFrame(step);
  };
  step(started);
}

function showKey() {
  const { key, steps } = field();
  control("shades").style.background = `linear-gradient(to right, ${key.stops.join()})`;
  key.labels.forEach((label, i) => (control("labels").children[i].textContent = label));
  control("readout").textContent = HINT;
  control("time").disabled = !steps;
  control("mesh").disabled = Boolean(steps);
}

const pointer = (event) => [event.offsetX * screen.density, event.offsetY * screen.density];
const on = (name, kind, action) => control(name).addEventListener(kind, action, { passive: false });
const KEYS = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] };

fields.forEach(({ name }) => control("field").add(new Option(name)));
data.planes.forEach(({ name }) => control("plane").add(new Option(name)));
control("plane").hidden = !inSpace;
control("play").hidden = control("time").hidden = !data.mechanism;
on("field", "change", () => [play(false), showKey(), redraw()]);
on("plane", "change", reset);
on("mesh", "change", redraw);
on("time", "input", () => [play(false), redraw()]);
on("play", "click", () => play(playing === null));
on("in", "click", () => zoom(1.5));
on("out", "click", () => zoom(1 / 1.5));
on("reset", "click", reset);
on("canvas", "wheel", (event) => [event.preventDefault(), zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, pointer(event))]);
on("canvas", "pointerdown", (event) => {
  control("canvas").setPointerCapture(event.pointerId);
  read(...(dragged = pointer(event)));
});
for (const kind of ["pointerup", "pointercancel"]) on("canvas", kind, () => (dragged = null));
on("canvas", "pointermove", (event) => {
  const [x, y] = pointer(event);
  if (!dragged) return read(x, y);
  drag(x - dragged[0], y - dragged[1], event.shiftKey);
  dragged = [x, y];
});
on("canvas", "keydown", (event) => event.key in KEYS && [event.preventDefault(), drag(...KEYS[event.key], event.shiftKey)]);
window.addEventListener("resize", () => control("canvas").clientWidth && reset());
document.getElementById("explore").hidden = false;
showKey();
reset();
