// Triangles to pixels, with a depth buffer. It needs no WebGL, which many remote desktops lack.

// Stops of the colour scales: yellow to red for sizes, and blue to red for signed values.
const RISING = [[255, 255, 204], [254, 217, 118], [253, 141, 60], [227, 26, 28], [128, 0, 38]];
const SIGNED = [[33, 102, 172], [146, 197, 222], [240, 240, 240], [244, 165, 130], [178, 24, 43]];
const SHADES = 256;

function colourTable(stops) {
  const table = new Uint8Array(3 * SHADES);
  for (let shade = 0; shade < SHADES; shade++) {
    const place = (shade / SHADES) * (stops.length - 1);
    const [below, above] = [stops[Math.floor(place)], stops[Math.floor(place) + 1]];
    for (let channel = 0; channel < 3; channel++)
      table[3 * shade + channel] = below[channel] + (place % 1) * (above[channel] - below[channel]);
  }
  return table;
}

// An orthographic view. `axes` are the screen's right, up and near in the part's coordinates.
class Camera {
  constructor(width, height) {
    Object.assign(this, { width, height, centre: [0, 0, 0], pixelsPerMm: 1 });
    this.faceFront();
  }

  faceFront() {
    this.axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  }

  // Turns the part, by radians, so that its screen axis `from` moves toward `to`.
  turn(from, to, angle) {
    const [first, second] = [this.axes[from], this.axes[to]];
    this.axes[from] = first.map((value, index) => Math.cos(angle) * value - Math.sin(angle) * second[index]);
    this.axes[to] = second.map((value, index) => Math.cos(angle) * value + Math.sin(angle) * first[index]);
  }

  shift(right, down) {
    const [across, up] = this.axes;
    this.centre = this.centre.map((at, index) => at - (right * across[index] - down * up[index]) / this.pixelsPerMm);
  }

  // Pixels to the right, down and toward the eye, of points that are displaced `factor` times.
  project(points, displacement, factor) {
    const [right, up, near] = this.axes.map((axis) => axis.map((value) => value * this.pixelsPerMm));
    const [cx, cy, cz] = this.centre;
    const screen = new Float32Array(points.length);
    for (let at = 0; at < points.length; at += 3) {
      const x = points[at] + factor * displacement[at] - cx;
      const y = points[at + 1] + factor * displacement[at + 1] - cy;
      const z = points[at + 2] + factor * displacement[at + 2] - cz;
      screen[at] = this.width / 2 + right[0] * x + right[1] * y + right[2] * z;
      screen[at + 1] = this.height / 2 - up[0] * x - up[1] * y - up[2] * z;
      screen[at + 2] = near[0] * x + near[1] * y + near[2] * z;
    }
    return screen;
  }
}

// For each pixel: the nearest body and triangle, the weights of that one's last two corners, and its light.
class Raster {
  constructor(width, height) {
    const pixels = width * height;
    Object.assign(this, { width, height, body: new Int16Array(pixels), corner: new Int32Array(pixels) });
    for (const name of ["depth", "second", "third", "light"]) this[name] = new Float32Array(pixels);
  }

  clear() {
    this.depth.fill(-Infinity);
    this.body.fill(-1);
  }

  add(number, triangles, screen) {
    const { width, height, depth, body, corner, second, third, light } = this;
    for (let at = 0; at < triangles.length; at += 3) {
      const a = 3 * triangles[at], b = 3 * triangles[at + 1], c = 3 * triangles[at + 2];
      const x = screen[a], y = screen[a + 1], z = screen[a + 2];
      const bx = screen[b] - x, by = screen[b + 1] - y, bz = screen[b + 2] - z;
      const cx = screen[c] - x, cy = screen[c + 1] - y, cz = screen[c + 2] - z;
      const left = Math.max(Math.ceil(x + Math.min(0, bx, cx)), 0);
      const right = Math.min(Math.floor(x + Math.max(0, bx, cx)), width - 1);
      const top = Math.max(Math.ceil(y + Math.min(0, by, cy)), 0);
      const bottom = Math.min(Math.floor(y + Math.max(0, by, cy)), height - 1);
      const area = bx * cy - by * cx;
      if (left > right || top > bottom || !area) continue;
      const nx = by * cz - bz * cy, ny = bz * cx - bx * cz;
      const lit = 0.6 + (0.4 * Math.abs(-0.25 * nx - 0.35 * ny + 0.9 * area)) / Math.sqrt(nx * nx + ny * ny + area * area);
      for (let row = top; row <= bottom; row++) {
        for (let column = left; column <= right; column++) {
          const towardB = ((column - x) * cy - (row - y) * cx) / area;
          const towardC = ((row - y) * bx - (column - x) * by) / area;
          if (towardB < -1e-3 || towardC < -1e-3 || towardB + towardC > 1.001) continue;
          const pixel = row * width + column;
          const near = z + towardB * bz + towardC * cz;
          if (near <= depth[pixel]) continue;
          depth[pixel] = near;
          body[pixel] = number;
          corner[pixel] = at;
          second[pixel] = towardB;
          third[pixel] = towardC;
          light[pixel] = lit;
        }
      }
    }
  }

  // A nodal value of the body at this pixel. A vector has a `stride` of 3.
  read(pixel, triangles, values, stride = 1, component = 0) {
    const at = this.corner[pixel];
    const first = values[stride * triangles[at] + component];
    const second = values[stride * triangles[at + 1] + component];
    const third = values[stride * triangles[at + 2] + component];
    return first + this.second[pixel] * (second - first) + this.third[pixel] * (third - first);
  }

  // Colours by `quantity` from `low` to `high`, and darkens the lines where one body or one depth gives way to another.
  paint(image, bodies, quantity, low, high, colours) {
    const { width, body, depth, light } = this;
    const values = bodies.map((part) => part[quantity]);
    const data = image.data.fill(255);
    for (let pixel = 0; pixel < body.length; pixel++) {
      const number = body[pixel];
      if (number < 0) continue;
      const share = (this.read(pixel, bodies[number].triangles, values[number]) - low) / (high - low);
      const shade = 3 * Math.max(0, Math.min(SHADES - 1, Math.floor(share * SHADES)));
      const step = Math.max(Math.abs(depth[pixel] - depth[pixel - 1]), Math.abs(depth[pixel] - depth[pixel - width]));
      const lit = step > 14 || body[pixel - 1] !== number || body[pixel - width] !== number ? 0.35 : light[pixel];
      for (let channel = 0; channel < 3; channel++) data[4 * pixel + channel] = lit * colours[shade + channel];
    }
  }
}
