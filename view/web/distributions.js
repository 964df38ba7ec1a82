// Histograms of trips' costs, one under another on one scale.
import {chart, svg} from './dom.js';
import {costText, percent} from './format.js';
import {Scale} from './scale.js';

/** @typedef {{name: string, look: 'policy' | 'baseline' | 'bound', costs: Distribution}} Series */

/**
 * The share of the trips in each bin. The last also holds those beyond it.
 * @param {number[]} costs
 * @param {Scale} scale
 * @param {number} bins
 */
function histogram(costs, scale, bins) {
  const shares = new Array(bins).fill(0);
  for (const cost of costs) {
    shares[Math.max(0, Math.min(bins - 1, Math.floor(scale.share(cost) * bins + 1e-9)))] += 1 / costs.length;
  }
  return shares;
}

/**
 * Where the scale may stop, so that a few long trips do not squeeze the rest.
 * @param {number[]} costs
 */
function farEnd(costs) {
  const [most, nearlyAll] = [0.95, 0.995].map((share) => costs[Math.ceil(share * (costs.length - 1))]);
  return most > costs[0] ? Math.min(nearlyAll, most + (most - costs[0]) / 2) : nearlyAll;
}

/**
 * @param {Series[]} series
 * @param {string} unit
 * @param {number} width
 * @param {number} deadline What is beyond it is shaded.
 */
export function distributions(series, unit, width, deadline = Infinity) {
  const ROW = 84;
  const BARS = 54;
  const samples = series.map(({costs}) => costs.quantiles).filter((costs) => costs.length > 0);
  if (samples.length === 0) return undefined;
  const scale = new Scale(
    Math.min(...samples.map((costs) => costs[0])),
    Math.max(...samples.map(farEnd)),
    Math.round(width / 60));
  const wanted = Math.min(width / 9, Math.max(20, 2 * Math.sqrt(samples[0].length)));
  const bins = scale.steps * Math.ceil(wanted / scale.steps);
  const histograms = series.map(({costs}) => histogram(costs.quantiles, scale, bins));
  const tallest = Math.max(...histograms.flat());
  const x = (/** @type {number} */ cost) => 10 + Math.min(1, scale.share(cost)) * (width - 24);
  const binWidth = (width - 24) / bins;

  const rows = series.map(({name, look, costs}, row) => {
    const base = (row + 1) * ROW - 4;
    // One spike in another row would flatten this one.
    const full = Math.min(tallest, 2 * Math.max(...histograms[row]));
    const bars = histograms[row].map((share, bin) => {
      const height = Math.max(0.6, (BARS * share) / full);
      return share > 0 && svg('rect', {
        class: look, x: 10.7 + bin * binWidth, width: binWidth - 1.4, y: base - height, height,
      }, svg('title', {}, `${percent(share, 1)} of the trips`));
    });
    const mark = (/** @type {number} */ cost, dashes = 'none') => svg('line', {
      class: 'rule', x1: x(cost), x2: x(cost), y1: base - BARS - 2, y2: base + 3, 'stroke-dasharray': dashes,
    });
    const figures = costs.ended > 0
      ? `│ mean ${costText(costs.mean)}  ┊ 95% within ${costText(costs.percentile_95, unit)}`
      : 'no trip ended';
    return svg('g', {}, bars,
      costs.ended > 0 && [mark(costs.mean), mark(costs.percentile_95, '2 3')],
      svg('text', {class: 'name halo', x: 0, y: base - BARS - 9}, name),
      svg('text', {class: 'halo', x: width, y: base - BARS - 9, 'text-anchor': 'end'}, figures));
  });
  const beyond = samples.some((costs) => costs[costs.length - 1] > scale.most);
  const due = x(Math.max(deadline, scale.least));
  const bottom = series.length * ROW;
  return chart('Histograms of the cost of a trip', width, bottom + 18,
    deadline < scale.most && svg('rect', {class: 'late', x: due, y: 22, width: x(scale.most) - due, height: bottom - 22}),
    scale.grid(x, 22, bottom, (tick) => costText(tick) + (beyond && tick === scale.most ? '+' : '')), rows);
}
