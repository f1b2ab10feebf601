// Triangles and lines on a canvas, in parallel projection. Each pixel keeps its triangle and its place in
// it, so fields are exact at any zoom and can be read under the pointer. It needs no WebGL.

const bytesOf = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

function unpack({ steps, bytes }) {
  return Float32Array.from(new Int16Array(bytesOf(bytes).buffer), (n, i) => n * steps[i % steps.length]);
}

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

// A vector turned about a unit axis, by Rodrigues' formula.
function turned(vector, axis, angle) {
  const side = cross(axis, vector), along = dot(axis, vector) * (1 - Math.cos(angle));
  return vector.map((v, i) => v * Math.cos(angle) + side[i] * Math.sin(angle) + axis[i] * along);
}

class Screen {
  constructor(canvas, centre) {
    this.canvas = canvas;
    this.pen = canvas.getContext("2d");
    this.centre = centre;
    this.density = Math.min(window.devicePixelRatio || 1, 1.5);
  }

  // Look along `axes`, with all of some points in sight and a margin around them.
  fit(axes, points, margin) {
    const width = Math.max(1, Math.round(this.canvas.clientWidth * this.density));
    const height = Math.max(1, Math.round(this.canvas.clientHeight * this.density));
    Object.assign(this.canvas, { width, height });
    Object.assign(this, { axes, width, height, scale: 1, shift: [0, 0] });
    this.image = this.pen.createImageData(width, height);
    this.owner = new Int32Array(width * height);
    [this.depth, this.second, this.third] = [0, 1, 2].map(() => new Float32Array(width * height));
    const low = [Infinity, Infinity], high = [-Infinity, -Infinity];
    this.project(points).forEach((value, i) => {
      if (i % 3 < 2) [low[i % 3], high[i % 3]] = [Math.min(low[i % 3], value), Math.max(high[i % 3], value)];
    });
    this.scale = Math.min(width / (high[0] - low[0] + 2 * margin), height / (high[1] - low[1] + 2 * margin));
    this.shift = [width, height].map((size, i) => (size - this.scale * (low[i] + high[i])) / 2);
  }

  // Column, row and nearness of points, each displaced by `time` times its step.
  project(points, steps = null, time = 0) {
    const found = new Float32Array(points.length), point = [0, 0, 0], [right, up, near] = this.axes;
    for (let i = 0; i < points.length; i += 3) {
      for (let k = 0; k < 3; k++) point[k] = points[i + k] + (steps ? time * steps[i + k] : 0) - this.centre[k];
      found[i] = this.shift[0] + this.scale * dot(point, right);
      found[i + 1] = this.shift[1] - this.scale * dot(point, up);
      found[i + 2] = this.scale * dot(point, near);
    }
    return found;
  }

  // Find the nearest of the projected triangles at each pixel.
  scan(corners, shown) {
    this.owner.fill(-1);
    this.depth.fill(-Infinity);
    for (let t = 0; t < corners.length / 9; t++) if (shown(t)) this.scanOne(t, corners.subarray(9 * t, 9 * t + 9));
  }

  scanOne(triangle, [x0, y0, z0, x1, y1, z1, x2, y2, z2]) {
    const area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
    if (Math.abs(area) < 1e-6) return;
    const [a, b, c] = [[x0, y0], [x1, y1], [x2, y2]].sort((p, q) => p[1] - q[1]);
    const at = (p, q, y) => p[0] + ((y - p[1]) / (q[1] - p[1])) * (q[0] - p[0]);
    for (let y = Math.max(0, Math.ceil(a[1])); y < Math.min(this.height, c[1]); y++) {
      const one = at(a, c, y), other = y < b[1] ? at(a, b, y) : at(b, c, y);
      const end = Math.min(this.width, Math.max(one, other));
      for (let x = Math.max(0, Math.ceil(Math.min(one, other))); x < end; x++) {
        const second = ((x - x0) * (y2 - y0) - (y - y0) * (x2 - x0)) / area;
        const third = ((y - y0) * (x1 - x0) - (x - x0) * (y1 - y0)) / area;
        const depth = z0 + second * (z1 - z0) + third * (z2 - z0), pixel = y * this.width + x;
        if (depth <= this.depth[pixel]) continue;
        this.depth[pixel] = depth;
        this.owner[pixel] = triangle;
        this.second[pixel] = second;
        this.third[pixel] = third;
      }
    }
  }

  // `colour(pixel, rgb)` fills in three numbers.
  paint(colour) {
    const bytes = this.image.data.fill(255), rgb = [0, 0, 0];
    for (let pixel = 0; pixel < this.owner.length; pixel++) {
      if (this.owner[pixel] < 0) continue;
      colour(pixel, rgb);
      for (let k = 0; k < 3; k++) bytes[4 * pixel + k] = rgb[k];
    }
    this.pen.putImageData(this.image, 0, 0);
  }

  pixelAt(x, y) {
    const column = Math.round(x), row = Math.round(y);
    return column < 0 || row < 0 || column >= this.width || row >= this.height ? -1 : row * this.width + column;
  }

  // Whether a point is in front at one of the pixels around it.
  sees(x, y, z) {
    return [[-1, -1], [1, 1], [-1, 1], [1, -1]].some(([i, j]) => !(this.depth[this.pixelAt(x + i, y + j)] > z + 2));
  }

  // Projected segments. With `hide`, only the parts that no triangle covers.
  stroke(ends, colour, width, hide) {
    const pen = Object.assign(this.pen, { strokeStyle: colour, lineWidth: width * this.density, lineCap: "round" });
    pen.beginPath();
    for (let i = 0; i < ends.length; i += 6) {
      const along = (share) => [0, 1, 2].map((k) => ends[i + k] + share * (ends[i + 3 + k] - ends[i + k]));
      const length = Math.hypot(ends[i + 3] - ends[i], ends[i + 4] - ends[i + 1]);
      const parts = hide ? Math.min(Math.ceil(length / 4), 2000) : 1;
      for (let part = 0; part < parts; part++) {
        if (hide && !this.sees(...along((part + 0.5) / parts))) continue;
        pen.moveTo(...along(part / parts).slice(0, 2));
        pen.lineTo(...along((part + 1) / parts).slice(0, 2));
      }
    }
    pen.stroke();
  }

  arrow([x0, y0, z0, x1, y1, z1], colour) {
    const angle = Math.atan2(y1 - y0, x1 - x0), size = 8 * this.density;
    const barb = (turn) => [x1, y1, z1, x1 - size * Math.cos(angle + turn), y1 - size * Math.sin(angle + turn), z1];
    if (this.sees(x1, y1, z1)) this.stroke([x0, y0, z0, x1, y1, z1, ...barb(0.35), ...barb(-0.35)], colour, 1.4, false);
  }
}
