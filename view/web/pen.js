// Lines and shapes on a canvas, in pixels.
/** @import {Spot} from './graph.js' */
import {INK} from './palette.js';

/**
 * @param {Spot} a
 * @param {Spot} b
 */
export function distance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** @param {Spot[]} line */
export function lengthOf(line) {
  return line.reduce((sum, spot, i) => sum + (i > 0 ? distance(line[i - 1], spot) : 0), 0);
}

/**
 * The start of a line. Beyond its end it goes straight on.
 * @param {Spot[]} line
 * @param {number} length
 * @returns {Spot[]}
 */
export function startOf(line, length) {
  for (let i = 1; i < line.length; i++) {
    const [[ax, ay], [bx, by]] = [line[i - 1], line[i]];
    const step = distance(line[i - 1], line[i]);
    if (step > 0 && (step >= length || i === line.length - 1)) {
      return [...line.slice(0, i), [ax + ((bx - ax) * length) / step, ay + ((by - ay) * length) / step]];
    }
    length -= step;
  }
  return line;
}

/**
 * A line that keeps to the right of this one, without its smallest turns.
 * @param {Spot[]} line
 * @param {number} gap
 * @returns {Spot[]}
 */
export function beside(line, gap) {
  const kept = line.slice(0, 1);
  for (const spot of line) if (distance(spot, kept[kept.length - 1]) > gap) kept.push(spot);
  return kept.map(([x, y], i) => {
    const [a, b] = [Math.max(i, 1), Math.min(i + 1, kept.length - 1)].map((end) => {
      const [from, to] = [kept[end - 1] ?? [x, y], kept[end] ?? [x, y]];
      return Math.atan2(to[1] - from[1], to[0] - from[0]);
    });
    const reach = gap / Math.max(0.6, 1 + Math.cos(a - b));
    return [x - reach * (Math.sin(a) + Math.sin(b)), y + reach * (Math.cos(a) + Math.cos(b))];
  });
}

export class Pen {
  /**
   * Clears the canvas.
   * @param {HTMLCanvasElement} canvas
   * @param {{width: number, height: number}} size
   */
  constructor(canvas, {width, height}) {
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.lineCap = this.context.lineJoin = 'round';
    this.context.textAlign = 'center';
    this.context.textBaseline = 'middle';
    this.family = getComputedStyle(canvas).fontFamily;
  }

  /**
   * @param {Spot[]} line
   * @param {string} colour
   * @param {number} width
   * @param {number[]} dashes
   */
  line(line, colour, width, dashes = []) {
    const {context} = this;
    context.beginPath();
    for (const [x, y] of line) context.lineTo(x, y);
    context.setLineDash(dashes);
    this.finish('', colour, width);
    context.setLineDash([]);
  }

  /**
   * @param {Spot} spot
   * @param {number} radius
   * @param {string} fill
   */
  disc([x, y], radius, fill, edge = INK, width = 1.5) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.finish(fill, edge, width);
  }

  /**
   * @param {Spot} spot
   * @param {number} radius
   * @param {string} fill
   */
  diamond([x, y], radius, fill, width = 1.5) {
    this.#polygon([[x, y - radius], [x + radius, y], [x, y + radius], [x - radius, y]]);
    this.finish(fill, INK, width);
  }

  /**
   * A head at the end of the line.
   * @param {Spot[]} line
   * @param {number} size
   * @param {string} fill
   */
  arrow(line, size, fill) {
    const [[ax, ay], [x, y]] = line.slice(-2);
    const angle = Math.atan2(y - ay, x - ax);
    this.#polygon([0, 2.4, -2.4].map((turn) => [x + size * Math.cos(angle + turn), y + size * Math.sin(angle + turn)]));
    this.finish(fill, '', 0);
  }

  /**
   * @param {Spot} spot
   * @param {string} text
   */
  text([x, y], text, halo = true) {
    const {context} = this;
    context.font = `600 12px ${this.family}`;
    context.strokeStyle = '#fff';
    context.lineWidth = 3;
    if (halo) context.strokeText(text, x, y + 0.5);
    context.fillStyle = INK;
    context.fillText(text, x, y + 0.5);
  }

  /**
   * Text on a plate.
   * @param {Spot} spot
   * @param {string} text
   */
  badge([x, y], text, dark = true) {
    const {context} = this;
    context.font = `700 12px ${this.family}`;
    const width = Math.max(19, context.measureText(text).width + 11);
    context.beginPath();
    context.roundRect(x - width / 2, y - 9.5, width, 19, 5);
    this.finish(dark ? INK : '#fff', dark ? '#fff' : INK, 1.2);
    context.fillStyle = dark ? '#fff' : INK;
    context.fillText(text, x, y + 1);
  }

  /**
   * Paints the path. An empty colour leaves that part out.
   * @param {string} fill
   * @param {string} edge
   * @param {number} width
   */
  finish(fill, edge, width) {
    const {context} = this;
    if (fill) {
      context.fillStyle = fill;
      context.fill();
    }
    if (!edge) return;
    context.strokeStyle = edge;
    context.lineWidth = width;
    context.stroke();
  }

  /** @param {Spot[]} corners */
  #polygon(corners) {
    this.context.beginPath();
    for (const [x, y] of corners) this.context.lineTo(x, y);
    this.context.closePath();
  }
}
