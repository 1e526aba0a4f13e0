// The fields that packing.py has put into the page. Vectors lie in flat arrays, as x, y, z for each node in turn.

async function readShows(base64) {
  const deflated = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const end = 4 + new DataView(bytes.buffer).getUint32(0, true);
  const shows = JSON.parse(new TextDecoder().decode(bytes.subarray(4, end)));
  return shows.map((show) => new Show(show, bytes.subarray(end)));
}

function readArray({ at, count, width, step }, bytes) {
  const values = new Float32Array(count);
  for (let index = 0, whole = 0; index < count; index++) {
    let unsigned = 0;
    for (let byte = 0; byte < width; byte++) unsigned |= bytes[at + byte * count + index] << (8 * byte);
    whole += (unsigned >>> 1) ^ -(unsigned & 1);
    values[index] = whole * step;
  }
  return values;
}

class Show {
  constructor({ name, mode, surfaces, frames }, bytes) {
    Object.assign(this, { name, mode, surfaces, frames, bytes, unpacked: [] });
  }

  // The bodies in one position, each with all its copies in their places.
  bodies(frame) {
    return (this.unpacked[frame] ??= this.surfaces.map((part, index) => this.placed(part, this.frames[frame][index])));
  }

  placed(surface, state) {
    const { copies } = surface;
    const sector = readArray(surface.points, this.bytes);
    const moved = readArray(state.displacement, this.bytes);
    const nodes = sector.length / 3;
    const count = nodes * copies;
    const points = new Float32Array(3 * count);
    const displacement = new Float32Array(3 * count);
    const motion = new Float32Array(count);
    for (let copy = 0; copy < copies; copy++) {
      const angle = state.angle + (2 * Math.PI * copy) / copies;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      for (let node = 0; node < nodes; node++) {
        const index = node * copies + copy;
        const x = sector[node], y = sector[nodes + node], z = sector[2 * nodes + node];
        const u = moved[index], v = moved[count + index], w = moved[2 * count + index];
        points[3 * index] = cos * x - sin * y + state.origin[0];
        points[3 * index + 1] = sin * x + cos * y + state.origin[1];
        points[3 * index + 2] = z + state.origin[2];
        displacement[3 * index] = cos * u - sin * v;
        displacement[3 * index + 1] = sin * u + cos * v;
        displacement[3 * index + 2] = w;
        motion[index] = Math.hypot(u, v, w);
      }
    }
    surface.allTriangles ??= copiedTriangles(readArray(surface.triangles, this.bytes), copies);
    const [mises, principal] = [state.mises, state.principal].map((entry) => readArray(entry, this.bytes));
    const group = surface.name.replace(/ \d+$/, "s");
    return { name: surface.name, group, triangles: surface.allTriangles, peak: state.peak, points, displacement, mises, principal, motion };
  }
}

function copiedTriangles(corners, copies) {
  const count = corners.length / 3;
  const triangles = new Uint32Array(corners.length * copies);
  for (let copy = 0, index = 0; copy < copies; copy++)
    for (let triangle = 0; triangle < count; triangle++)
      for (let corner = 0; corner < 3; corner++) triangles[index++] = corners[corner * count + triangle] * copies + copy;
  return triangles;
}
