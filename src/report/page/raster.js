// Draws triangles with a depth buffer. It needs no WebGL, which remote desktops often lack.

class Raster {
  constructor(canvas) {
    this.context = canvas.getContext("2d");
    this.image = this.context.createImageData(canvas.width, canvas.height);
    this.pixels = new Uint32Array(this.image.data.buffer);
    this.depth = new Float32Array(this.pixels.length);
  }

  clear() {
    this.pixels.fill(0);
    this.depth.fill(-Infinity);
  }

  show() {
    this.context.putImageData(this.image, 0, 0);
  }

  // `points` has x, y and z in pixels, with z towards the eye; a, b and c are places in it. Each
  // corner has a level, which picks from `colours` (red, green and blue for each).
  triangle(points, a, b, c, levelA, levelB, levelC, colours) {
    const {width, height} = this.image;
    const x = points[a], y = points[a + 1], z = points[a + 2];
    const bx = points[b] - x, by = points[b + 1] - y, bz = points[b + 2] - z;
    const cx = points[c] - x, cy = points[c + 1] - y, cz = points[c + 2] - z;
    const nx = by * cz - bz * cy, ny = bz * cx - bx * cz, area = bx * cy - by * cx;
    if (!area) return;
    const light =
        0.45 + (0.55 * Math.abs(-0.3 * nx - 0.45 * ny + 0.84 * area)) / Math.hypot(nx, ny, area);
    const left = Math.max(Math.ceil(x + Math.min(0, bx, cx)), 0);
    const right = Math.min(x + Math.max(0, bx, cx), width - 1);
    const top = Math.max(Math.ceil(y + Math.min(0, by, cy)), 0);
    const bottom = Math.min(y + Math.max(0, by, cy), height - 1);
    for (let row = top; row <= bottom; row++)
      for (let column = left; column <= right; column++) {
        const u = ((column - x) * cy - (row - y) * cx) / area;
        const v = ((row - y) * bx - (column - x) * by) / area;
        if (u < -1e-6 || v < -1e-6 || u + v > 1 + 1e-6) continue;
        const pixel = row * width + column, depth = z + u * bz + v * cz;
        if (depth <= this.depth[pixel]) continue;
        const colour = 3 * Math.round(levelA + u * (levelB - levelA) + v * (levelC - levelA));
        this.depth[pixel] = depth;
        this.pixels[pixel] = 0xff000000 | (light * colours[colour + 2]) << 16 |
            (light * colours[colour + 1]) << 8 | light * colours[colour];
      }
  }
}
