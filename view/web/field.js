// The cost to go as coloured ground, with a contour between bands.
/** @import {Camera} from './camera.js' */
/** @import {Graph} from './graph.js' */

const BLUR = 3;
const BORDER = 4 * BLUR;

/**
 * Three passes of a box each way, which come close to a Gaussian.
 * @param {Float32Array} grid
 * @param {number} side
 */
function blurGrid(grid, side) {
  const other = new Float32Array(grid.length);
  for (let pass = 0; pass < 6; pass++) {
    const [source, turned] = pass % 2 === 0 ? [grid, other] : [other, grid];
    for (let row = 0; row < side; row++) {
      let sum = 0;
      for (let column = -BLUR; column < side; column++) {
        if (column + BLUR < side) sum += source[row * side + column + BLUR];
        if (column > BLUR) sum -= source[row * side + column - BLUR - 1];
        if (column >= 0) turned[column * side + row] = sum / (2 * BLUR + 1);
      }
    }
  }
}

export class Field {
  /** @param {Graph} graph */
  constructor(graph) {
    this.bands = graph.bands;
    this.cell = Math.max(1e6 / 900, 1e6 / 7 / Math.sqrt(graph.size + 300), Math.min(graph.spacing / 5, 1e6 / 110));
    const side = (this.side = Math.ceil(1e6 / this.cell) + 2 * BORDER);
    /** In bands. */
    this.levels = new Float32Array(side * side);
    /** How many arcs are near. */
    this.cover = new Float32Array(side * side);
    graph.courses.forEach((course, arc) => {
      const {from, to} = graph.data.arcs;
      const [first, last] = [from[arc], to[arc]].map((end) => this.bands.share(graph.values[end]) * this.bands.steps);
      if (Number.isFinite(first + last)) this.#spread(course, first, last);
    });
    blurGrid(this.levels, side);
    blurGrid(this.cover, side);
    this.cover.forEach((cover, i) => {
      this.levels[i] = cover > 1e-5 ? this.levels[i] / cover : 0;
    });
  }

  /**
   * @param {number[]} course
   * @param {number} first
   * @param {number} last
   */
  #spread(course, first, last) {
    for (let i = 0; i + 2 < course.length; i += 2) {
      const [x, y] = [course[i] / this.cell + BORDER, course[i + 1] / this.cell + BORDER];
      const [dx, dy] = [(course[i + 2] - course[i]) / this.cell, (course[i + 3] - course[i + 1]) / this.cell];
      const length = Math.hypot(dx, dy);
      const count = Math.ceil(length);
      for (let k = 0; k < count; k++) {
        const t = (k + 0.5) / count;
        const [column, row] = [Math.round(x + t * dx), Math.round(y + t * dy)];
        if (Math.min(column, row) < 0 || Math.max(column, row) >= this.side) continue;
        const level = first + ((last - first) * (i + 2 * t)) / (course.length - 2);
        this.levels[row * this.side + column] += (level * length) / count;
        this.cover[row * this.side + column] += length / count;
      }
    }
  }

  /** @param {Camera} camera */
  paint(camera) {
    const {side, levels, cover} = this;
    const {colours, steps} = this.bands;
    const image = new ImageData(camera.width, camera.height);
    const {data, width, height} = image;
    const stride = 1 / (camera.scale * this.cell);
    for (let y = 0; y < height; y++) {
      const row = (y + 0.5 - camera.y) * stride + BORDER;
      if (row < 0 || row >= side - 1) continue;
      const v = row - Math.floor(row);
      for (let x = 0; x < width; x++) {
        const column = (x + 0.5 - camera.x) * stride + BORDER;
        if (column < 0 || column >= side - 1) continue;
        const u = column - Math.floor(column);
        const a = Math.floor(row) * side + Math.floor(column);
        const b = a + side;
        const near = (cover[a] * (1 - u) + cover[a + 1] * u) * (1 - v) + (cover[b] * (1 - u) + cover[b + 1] * u) * v;
        if (near < 0.03) continue;
        const upper = levels[a] * (1 - u) + levels[a + 1] * u;
        const lower = levels[b] * (1 - u) + levels[b + 1] * u;
        const level = Math.max(0.5, Math.min(steps - 0.5, upper * (1 - v) + lower * v));
        const across = (levels[a + 1] - levels[a]) * (1 - v) + (levels[b + 1] - levels[b]) * v;
        const slope = stride * Math.sqrt(across * across + (lower - upper) * (lower - upper)) + 1e-9;
        const contour = 0.6 * Math.max(0, 1 - Math.abs(level - Math.round(level)) / (1.3 * slope));
        const colour = colours[Math.floor(level)];
        const pixel = 4 * (y * width + x);
        for (let i = 0; i < 3; i++) data[pixel + i] = colour[i] + (255 - colour[i]) * contour;
        data[pixel + 3] = (255 * (near - 0.03)) / Math.min(0.03, 0.02 * stride + 0.002);
      }
    }
    const canvas = new OffscreenCanvas(width, height);
    canvas.getContext('2d')?.putImageData(image, 0, 0);
    return canvas;
  }
}
