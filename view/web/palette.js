// Nothing rests on hue: the ramp darkens steadily, and all else has a shape.
import {Scale} from './scale.js';

export const INK = '#16213e';
export const FIXED_ROUTE = '#c8400a';

const RAMP = [
  [255, 248, 205], [226, 240, 186], [178, 221, 191], [140, 200, 208], [126, 172, 214], [132, 142, 204],
];

/** Bands of the cost to go. The last also holds the values beyond it. */
export class Bands extends Scale {
  /**
   * @param {Float64Array} values
   * @param {number} enough Values far above this are of no interest.
   */
  constructor(values, enough) {
    const known = values.filter(Number.isFinite).sort();
    const most = known[Math.ceil(0.99 * (known.length - 1))];
    super(known[0], enough > 0 ? Math.min(most, 1.3 * enough) : most, 14);
    this.open = known[known.length - 1] > this.most;
    this.colours = this.ticks.slice(1).map((_, band) => {
      const place = (band / Math.max(1, this.steps - 1)) * (RAMP.length - 1);
      const stop = Math.min(Math.floor(place), RAMP.length - 2);
      return RAMP[stop].map((low, i) => Math.round(low + (RAMP[stop + 1][i] - low) * (place - stop)));
    });
  }

  /** @param {number} value */
  colour(value) {
    if (!Number.isFinite(value)) return '#fff';
    const band = Math.floor(this.share(value) * this.steps + 1e-9);
    return `rgb(${this.colours[Math.max(0, Math.min(band, this.steps - 1))]})`;
  }
}
