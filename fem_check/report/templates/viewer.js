// The 3D view: its controls, its colour scale, the mark on the peak, and the probe.

const [RIGHT, UP, NEAR] = [0, 1, 2];
const byId = (id) => document.getElementById(id);
const digits = (value, count = 3) => String(Number(value.toPrecision(count)));
const peakOf = (bodies) => bodies.reduce((most, body) => (most?.peak.stress >= body.peak.stress ? most : body), null);

class Viewer {
  constructor(shows, canvas) {
    const context = canvas.getContext("2d", { willReadFrequently: true }); // in main memory, like the pixels that it gets
    Object.assign(this, { shows, canvas, context, hidden: new Set(), drawn: [] });
    this.camera = new Camera(canvas.width, canvas.height);
    this.raster = new Raster(canvas.width, canvas.height);
    this.image = this.context.createImageData(canvas.width, canvas.height);
    byId("show").append(...shows.map((show) => new Option(show.name)));
    byId("choosing").hidden = shows.length < 2;
    this.listenToControls();
    this.listenToCanvas();
    this.choose();
  }

  choose() {
    const show = (this.show = this.shows[byId("show").selectedIndex]);
    const bodies = show.bodies(0);
    byId("frame").max = show.frames.length - 1;
    byId("rolling").hidden = byId("coarse").hidden = show.frames.length < 2;
    this.hidden = new Set(bodies.filter((_, index) => show.surfaces[index].optional).map((body) => body.group));
    const groups = bodies.length > 1 ? [...new Set(bodies.map((body) => body.group))] : [];
    byId("bodies").replaceChildren(...groups.map((group) => this.checkbox(group)));

    const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start]);
    let largest = 0;
    for (const { points, motion } of bodies) {
      points.forEach((value, at) => {
        low[at % 3] = Math.min(low[at % 3], value);
        high[at % 3] = Math.max(high[at % 3], value);
      });
      largest = motion.reduce((most, value) => Math.max(most, value), largest);
    }
    this.middle = low.map((least, axis) => (least + high[axis]) / 2);
    this.sizes = low.map((least, axis) => high[axis] - least);
    // Bodies in contact would seem to run into each other, so they are deformed less.
    const visible = (bodies.length > 1 ? 0.004 : 0.02) * Math.hypot(...this.sizes);
    this.usualFactor = largest ? Number((visible / largest).toPrecision(1)) : 1;
    this.setScale();
    this.reset();
  }

  checkbox(group) {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: !this.hidden.has(group) });
    box.onchange = () => {
      box.checked ? this.hidden.delete(group) : this.hidden.add(group);
      this.setScale();
      this.drawSoon();
    };
    const label = document.createElement("label");
    label.append(box, `${group} `);
    return label;
  }

  visible(frame) {
    return this.show.bodies(frame).filter((body) => !this.hidden.has(body.group));
  }

  // The colour scale is that of the first position, so that colours keep their meaning as the stage rolls.
  setScale() {
    const quantity = (this.quantity = byId("quantity").value);
    const sizes = Float32Array.from(this.visible(0).flatMap((body) => Array.from(body[quantity], Math.abs))).sort();
    this.top = sizes[Math.floor(0.995 * sizes.length)] || 1;
    this.bottom = quantity === "principal" ? -this.top : 0;
    this.colours = colourTable(quantity === "principal" ? SIGNED : RISING);
  }

  reset(flat = !this.sizes[2]) {
    const { camera, canvas } = this;
    const peak = peakOf(this.visible(0))?.peak;
    camera.faceFront();
    if (!flat) {
      if (peak && peak.point[2] < this.middle[2]) camera.turn(NEAR, RIGHT, Math.PI); // to the side that has the peak
      camera.turn(RIGHT, UP, this.show.frames.length > 1 ? 0 : -0.6);
      camera.turn(NEAR, UP, this.show.frames.length > 1 ? 0.5 : 0.8);
    }
    camera.centre = [...this.middle];
    camera.pixelsPerMm = 1;
    const reach = [0, 0];
    for (const body of this.show.bodies(0)) {
      const screen = camera.project(body.points, body.displacement, this.usualFactor);
      for (let at = 0; at < screen.length; at += 3) {
        reach[0] = Math.max(reach[0], Math.abs(screen[at] - canvas.width / 2));
        reach[1] = Math.max(reach[1], Math.abs(screen[at + 1] - canvas.height / 2));
      }
    }
    this.fitting = camera.pixelsPerMm = Math.min((0.38 * canvas.width) / reach[0], (0.46 * canvas.height) / reach[1]);
    this.draw();
  }

  drawSoon() {
    this.pending ||= requestAnimationFrame(() => this.draw());
  }

  draw() {
    const { camera, raster, context } = this;
    this.pending = 0;
    this.factor = this.usualFactor * byId("factor").valueAsNumber;
    this.drawn = this.visible(byId("frame").valueAsNumber);
    raster.clear();
    this.drawn.forEach((body, number) =>
      raster.add(number, body.triangles, camera.project(body.points, body.displacement, this.factor)),
    );
    raster.paint(this.image, this.drawn, this.quantity, this.bottom, this.top, this.colours);
    context.putImageData(this.image, 0, 0);
    context.font = "14px system-ui, sans-serif";
    context.textBaseline = "middle";
    this.drawScale();
    this.drawAxes();
    this.peaked = peakOf(this.drawn);
    if (this.peaked) this.drawPeak();
  }

  write(text, x, y, colour = "#1a1a1a") {
    const { context } = this;
    context.fillStyle = "#ffffffe6";
    context.fillRect(x - 3, y - 10, context.measureText(text).width + 6, 20);
    context.fillStyle = colour;
    context.fillText(text, x, y);
  }

  drawScale() {
    const { context, colours, show } = this;
    const [left, top] = [this.canvas.width - 100, 60];
    for (let shade = 0; shade < SHADES; shade++) {
      context.fillStyle = `rgb(${colours.subarray(3 * shade, 3 * shade + 3)})`;
      context.fillRect(left, top + SHADES - shade, 18, 1);
    }
    this.write(show.mode ? "relative" : this.quantity === "motion" ? "mm" : "MPa", left, top - 24);
    for (const share of [0, 0.25, 0.5, 0.75, 1]) {
      const value = this.bottom + share * (this.top - this.bottom);
      this.write(digits(show.mode ? value / this.top : value), left + 25, top + SHADES * (1 - share));
    }
    const position = show.frames.length > 1 ? `, at ${byId("frame").value}/${show.frames.length} of the mesh cycle` : "";
    const size = show.mode ? "a mode shape, which has no size" : `deformation × ${digits(this.factor)}`;
    this.write(`${show.name}: ${size}${position}`, 12, 18);
  }

  drawAxes() {
    const { context } = this;
    const [x, y, length] = [55, this.canvas.height - 55, 32];
    const [right, up] = this.camera.axes;
    context.lineWidth = 1;
    context.strokeStyle = context.fillStyle = "#555";
    [..."xyz"].forEach((name, axis) => {
      context.stroke(new Path2D(`M${x},${y}l${length * right[axis]},${-length * up[axis]}`));
      context.fillText(name, x - 4 + 1.3 * length * right[axis], y - 1.3 * length * up[axis]);
    });
  }

  drawPeak() {
    const { context, peaked } = this;
    const [x, y, near] = this.camera.project(peaked.peak.point, peaked.peak.displacement, this.factor);
    const side = x > 0.65 * this.canvas.width ? -1 : 1; // clear of the colour scale
    const ring = new Path2D();
    ring.arc(x, y, 8, 0, 2 * Math.PI);
    ring.addPath(new Path2D(`M${x + 6 * side},${y - 6}l${16 * side},-16`));
    for (const [colour, width] of [["white", 5], ["#0040c0", 2.5]]) {
      Object.assign(context, { strokeStyle: colour, lineWidth: width });
      context.stroke(ring);
    }
    const owner = this.show.surfaces.length > 1 ? `, ${peaked.name}` : "";
    const text = this.show.mode ? "Peak" : `Peak von Mises ${digits(peaked.peak.stress, 4)} MPa${owner}`;
    this.covered = this.raster.depth[Math.round(y) * this.canvas.width + Math.round(x)] > near + 15;
    const label = this.covered ? `${text} (behind)` : text;
    this.write(label, side > 0 ? x + 25 : x - 25 - context.measureText(label).width, y - 28, "#0040c0");
    this.canvas.setAttribute("aria-label", `The deformed part, coloured by its stress. ${text}`);
  }

  // Looks at the peak from the first of a few directions in which nothing covers it.
  zoomToPeak() {
    const { camera } = this;
    const { point, displacement } = this.peaked.peak;
    camera.centre = point.map((at, axis) => at + this.factor * displacement[axis]);
    camera.pixelsPerMm = 4 * this.fitting;
    const start = [...camera.axes];
    const turns = [0, 1, -1, 2, -2, 3].flatMap((round) => [0, 0.7, -0.7].map((over) => [round, over]));
    for (const [round, over] of [...turns, [0, 0]]) {
      camera.axes = [...start];
      camera.turn(NEAR, RIGHT, (round * Math.PI) / 3);
      camera.turn(NEAR, UP, over);
      this.draw();
      if (!this.covered) break;
    }
  }

  probe(event) {
    const { canvas, raster } = this;
    const column = Math.floor((event.offsetX * canvas.width) / canvas.clientWidth);
    const pixel = Math.floor((event.offsetY * canvas.height) / canvas.clientHeight) * canvas.width + column;
    const body = this.drawn[raster.body[pixel]];
    if (!body) return "";
    const scalar = (values) => raster.read(pixel, body.triangles, values);
    const vector = (values, count) => [0, 1, 2].map((axis) => digits(raster.read(pixel, body.triangles, values, 3, axis), count));
    const place = `${body.name} at (${vector(body.points, 4).join(", ")}) mm`;
    if (this.show.mode) return `${place}: ${digits(scalar(body[this.quantity]) / this.top)} of the scale`;
    const stresses = `von Mises ${digits(scalar(body.mises))} MPa, principal ${digits(scalar(body.principal))} MPa`;
    return `${place}: ${stresses}, displacement (${vector(body.displacement, 3).join(", ")}) mm`;
  }

  listenToControls() {
    byId("show").onchange = () => this.choose();
    byId("quantity").onchange = () => (this.setScale(), this.drawSoon());
    byId("factor").oninput = byId("frame").oninput = () => this.drawSoon();
    byId("reset").onclick = () => this.reset();
    byId("front").onclick = () => this.reset(true);
    byId("to-peak").onclick = () => this.peaked && this.zoomToPeak();
    byId("roll").onclick = () => {
      const advance = () => {
        byId("frame").value = (byId("frame").valueAsNumber + 1) % this.show.frames.length;
        this.drawSoon();
      };
      this.timer = this.timer ? clearInterval(this.timer) : setInterval(advance, 250);
      byId("roll").textContent = this.timer ? "Stop" : "Roll";
    };
  }

  listenToCanvas() {
    const { canvas, camera } = this;
    let last = null;
    const turn = (right, down) => {
      camera.turn(NEAR, RIGHT, right / 150);
      camera.turn(UP, NEAR, down / 150);
    };
    const zoom = (factor) => (camera.pixelsPerMm *= factor);
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      byId("probe").value = this.probe(event);
      last = event;
    };
    canvas.onpointerup = canvas.onpointercancel = () => (last = null);
    canvas.onpointermove = (event) => {
      if (!last) return void (byId("probe").value = this.probe(event));
      const step = [event.clientX - last.clientX, event.clientY - last.clientY];
      event.shiftKey ? camera.shift(...step) : turn(...step);
      last = event;
      this.drawSoon();
    };
    canvas.onwheel = (event) => {
      if (!event.ctrlKey) return; // the page must still scroll
      event.preventDefault();
      zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15);
      this.drawSoon();
    };
    canvas.onkeydown = (event) => {
      const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
      const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
      if (!(step || factor) || event.ctrlKey) return;
      event.preventDefault();
      factor ? zoom(factor) : event.shiftKey ? camera.shift(...step) : turn(...step);
      this.drawSoon();
    };
  }
}

// A browser that cannot inflate the fields keeps the still picture.
if (window.DecompressionStream) {
  new Viewer(await readShows(byId("scene").textContent), document.querySelector("#viewer canvas"));
  byId("viewer").hidden = false;
  byId("still").hidden = true;
}
