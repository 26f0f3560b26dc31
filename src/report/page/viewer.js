// The deforming surface. view.c describes its data.

const RAMP =
    [[48, 62, 150], [40, 140, 200], [70, 190, 150], [240, 220, 70], [235, 120, 40], [190, 30, 40]];

const RAMP_COLOURS = Uint8Array.from({length: 3 * 256}, (_, i) => {
  const place = (Math.floor(i / 3) / 256) * (RAMP.length - 1), stop = Math.floor(place);
  return RAMP[stop][i % 3] + (place - stop) * (RAMP[stop + 1][i % 3] - RAMP[stop][i % 3]);
});
const BODY_COLOURS =
    Uint8Array.from(PALETTE.flatMap((hex) => hex.match(/\w\w/g).map((pair) => parseInt(pair, 16))));

function decode(text, Type) {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Type(bytes.buffer);
}

function unpack(packed, Type) {
  const step = (packed.high - packed.low) / (256 ** Type.BYTES_PER_ELEMENT - 1);
  packed.levels ??= decode(packed.data, Type);
  return Float64Array.from(packed.levels, (level) => packed.low + step * level);
}

function rangeOver(frames, name) {
  return [
    Math.min(...frames.map((f) => f[name].low)), Math.max(...frames.map((f) => f[name].high))
  ];
}

class Viewer {
  constructor(view) {
    this.view = view;
    this.faces = decode(view.faces, Uint32Array);
    this.canvas = document.getElementById("canvas");
    this.slider = document.getElementById("frame");
    this.menu = document.getElementById("field");
    this.raster = new Raster(this.canvas);
    this.box = ["x", "y", "z"].map((axis) => rangeOver(view.frames, axis));
    this.slider.max = view.frames.length - 1;
    this.slider.value = view.frames.length >> 1;
    for (const name of [...view.fields.map((field) => field.name), "body"])
      append(this.menu, "option", {value: name}, name.replaceAll("_", " "));
    document.getElementById("ramp").style.background =
        `linear-gradient(to right, ${RAMP.map((stop) => `rgb(${stop})`)})`;
    this.reset();
    this.listen();
    this.load();
  }

  reset() {
    this.camera = {yaw: -0.6, pitch: 0.45, zoom: 1, x: 0, y: 0};
  }

  // Unpacks the frame and the field that the controls name.
  load() {
    const frame = this.view.frames[this.slider.value];
    this.field = this.view.fields.find((field) => field.name === this.menu.value);
    this.position = ["x", "y", "z"].map((axis) => unpack(frame[axis], Uint16Array));
    document.getElementById("time").textContent = `time ${short(frame.time, 4)}`;
    document.getElementById("legend").hidden = !this.field;
    if (this.field) {
      const frames = document.getElementById("steady").checked ? this.view.frames : [frame];
      const [low, high] = rangeOver(frames, this.field.name);
      this.levels = unpack(frame[this.field.name], Uint8Array)
                        .map((v) => (255 * (v - low)) / (high - low || 1));
      document.getElementById("low").textContent = short(low);
      document.getElementById("high").textContent = short(high);
    }
    this.draw();
  }

  project() {
    const {yaw, pitch, zoom} = this.camera, {width, height} = this.canvas;
    const scale = (zoom * 0.98 * height) / Math.hypot(...this.box.map(([low, high]) => high - low));
    const middle = this.box.map(([low, high]) => (low + high) / 2);
    const points = new Float32Array(3 * this.position[0].length);
    const [cosYaw, sinYaw, cosPitch, sinPitch] =
        [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
    const [xs, ys, zs] = this.position;
    for (let i = 0; i < xs.length; i++) {
      const x = scale * (xs[i] - middle[0]), y = scale * (ys[i] - middle[1]),
            z = scale * (zs[i] - middle[2]);
      const towards = z * cosYaw - x * sinYaw;
      points[3 * i] = width / 2 + this.camera.x + x * cosYaw + z * sinYaw;
      points[3 * i + 1] = height / 2 + this.camera.y - (y * cosPitch - towards * sinPitch);
      points[3 * i + 2] = y * sinPitch + towards * cosPitch;
    }
    return points;
  }

  draw() {
    const points = this.project(), frame = Number(this.slider.value), {faces, field, levels} = this;
    this.raster.clear();
    for (let face = 0; 4 * face < faces.length; face++) {
      const a = faces[4 * face], b = faces[4 * face + 1], c = faces[4 * face + 2],
            rest = faces[4 * face + 3];
      if (frame < (rest & 255) || frame >= ((rest >> 8) & 255)) continue;
      const level = (vertex) =>
          (!field ? (rest >>> 16) % PALETTE.length : levels[field.onFaces ? face : vertex]);
      this.raster.triangle(
          points, 3 * a, 3 * b, 3 * c, level(a), level(b), level(c),
          field ? RAMP_COLOURS : BODY_COLOURS);
    }
    this.raster.show();
  }

  // Changes the camera, and draws at most once for each frame of the screen.
  move(event, change) {
    event.preventDefault();
    change(this.camera);
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      this.draw();
    });
  }

  togglePlay(button) {
    button.textContent = this.timer ? "Play" : "Pause";
    this.timer = this.timer ? clearInterval(this.timer) : setInterval(() => {
      this.slider.value = (Number(this.slider.value) + 1) % this.view.frames.length;
      this.load();
    }, 120);
  }

  listen() {
    const on = (name, action) => this.canvas.addEventListener(name, action, {passive: false});
    const turn = (dx, dy) => (camera) =>
        Object.assign(camera, {yaw: camera.yaw + dx / 120, pitch: camera.pitch + dy / 120});
    const shift = (dx, dy) => (camera) =>
        Object.assign(camera, {x: camera.x + dx, y: camera.y + dy});
    const arrows =
        {ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15]};
    on("pointerdown", (event) => {
      this.pointer = event;
      if (event.isTrusted) this.canvas.setPointerCapture(event.pointerId);
    });
    on("pointermove", (event) => {
      if (!event.buttons || !this.pointer) return;
      const drag = event.shiftKey ? shift : turn;
      this.move(
          event, drag(event.clientX - this.pointer.clientX, event.clientY - this.pointer.clientY));
      this.pointer = event;
    });
    on("keydown", (event) => event.key in arrows && this.move(event, turn(...arrows[event.key])));
    on("wheel",
       (event) => this.move(event, (camera) => (camera.zoom *= 1.15 ** -Math.sign(event.deltaY))));
    on("dblclick", (event) => this.move(event, () => this.reset()));
    this.slider.addEventListener("input", () => this.load());
    this.menu.addEventListener("change", () => this.load());
    document.getElementById("steady").addEventListener("change", () => this.load());
    document.getElementById("play").addEventListener(
        "click", (event) => this.togglePlay(event.target));
  }
}
