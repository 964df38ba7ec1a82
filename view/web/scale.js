import {svg} from './dom.js';

/** A range with round ends, cut into about `count` round steps. */
export class Scale {
  /**
   * @param {number} least
   * @param {number} most
   * @param {number} count
   */
  constructor(least, most, count) {
    const span = most - least > 1e-9 * Math.abs(most) ? most - least : Math.abs(most) || 1;
    const power = 10 ** Math.floor(Math.log10(span / count));
    this.step = power * ([1, 2, 2.5, 5].find((factor) => factor * power * count >= span) ?? 10);
    const first = Math.floor(least / this.step);
    this.steps = Math.max(1, Math.ceil(most / this.step - 1e-9) - first);
    this.ticks = Array.from({length: this.steps + 1}, (_, i) => (first + i) * this.step);
    this.least = this.ticks[0];
    this.most = this.ticks[this.steps];
  }

  /**
   * From 0 at the least to 1 at the most.
   * @param {number} value
   */
  share(value) {
    return (value - this.least) / (this.most - this.least);
  }

  /**
   * Upright grid lines, with their labels below.
   * @param {(value: number) => number} x
   * @param {number} top
   * @param {number} bottom
   * @param {(value: number) => string} label
   */
  grid(x, top, bottom, label) {
    return this.ticks.flatMap((tick) => [
      svg('line', {class: 'grid', x1: x(tick), x2: x(tick), y1: top, y2: bottom}),
      svg('text', {x: x(tick), y: bottom + 14, 'text-anchor': 'middle'}, label(tick)),
    ]);
  }
}
