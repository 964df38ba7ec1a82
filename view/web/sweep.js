// The page of `recourse sweep`.
import {chart, html, note, pageHeader, svg, table} from './dom.js';
import {costText} from './format.js';
import {INK} from './palette.js';
import {Scale} from './scale.js';

const STATE_COLOURS = ['#0072b2', '#c8400a', '#00805e', '#a8508a', '#8a6a00'];

/** @param {SweepCurve} curve */
function curveName({state}) {
  return state === undefined ? 'on arrival' : `state ${state}`;
}

/**
 * Each curve is named at its end, so its colour is only a help.
 * @param {SweepCurve[]} curves
 * @param {string} unit
 */
function sweepChart(curves, unit) {
  const pieces = curves.flatMap((curve) => curve.pieces);
  const lastBreak = pieces.reduce((most, {from}) => Math.max(most, from), 0);
  const across = new Scale(0, 1.25 * lastBreak || 1, 8);
  /** @type {(piece: SweepPiece) => number[][]} */
  const ends = ({from, to, intercept, slope}) =>
    [from, Math.min(Number(to), across.most)].map((cost) => [cost, intercept + slope * cost]);
  const values = Float64Array.from(pieces.flatMap(ends), ([, value]) => value).sort();
  const up = new Scale(values[0], values[values.length - 1], 6);
  const x = (/** @type {number} */ cost) => 56 + 704 * across.share(cost);
  const y = (/** @type {number} */ value) => 390 - 360 * up.share(value);
  const suffix = unit && `, ${unit}`;

  let free = 0;
  const lines = curves
    .map((curve) => ({curve, end: y(ends(curve.pieces[curve.pieces.length - 1])[1][1])}))
    .sort((a, b) => a.end - b.end)
    .map(({curve, end}) => {
      const stroke = curve.state === undefined ? INK : STATE_COLOURS[curve.state % STATE_COLOURS.length];
      free = Math.max(free + 14, end + 4);
      return svg('g', {},
        curve.pieces.flatMap((piece) => {
          const [start, stop] = ends(piece).map(([cost, value]) => [x(cost), y(value)]);
          return [
            svg('path', {class: piece.action === 'wait' ? 'curve waits' : 'curve', d: `M${start}L${stop}`, stroke}),
            piece.from > 0 && svg('circle', {cx: start[0], cy: start[1], r: 3.5, fill: stroke}),
          ];
        }),
        svg('text', {class: 'name', x: 786, y: free}, curveName(curve)));
    });
  return chart('Values against the waiting cost', 860, Math.max(428, free + 4),
    across.grid(x, 30, 390, (tick) => costText(tick)),
    up.ticks.flatMap((tick) => [
      svg('path', {class: 'grid', d: `M56 ${y(tick)}h704`}),
      svg('text', {x: 48, y: y(tick) + 4, 'text-anchor': 'end'}, costText(tick)),
    ]),
    svg('text', {x: 0, y: 12}, `Cost to go${suffix}`),
    svg('text', {x: 416, y: 424, 'text-anchor': 'middle'}, `Waiting cost C${suffix}`),
    lines);
}

/** @param {SweepCurve[]} curves */
function sweepTable(curves) {
  return table(['state', 'C from', 'to', 'cost to go', 'decision'], curves.flatMap((curve) =>
    curve.pieces.map(({from, to, intercept, slope, action, arc}) => [
      curveName(curve), costText(from), costText(to),
      costText(intercept) + (slope > 0 ? ` + ${costText(slope)} C` : ''),
      arc ? `take ${arc}` : action?.replace('_', ' '),
    ])));
}

/** @param {SweepData} data */
export function showSweep({curves, destination, unit}) {
  const drawn = curves.filter(({pieces}) => pieces.length > 0);
  const nodes = [...new Set(drawn.map(({node}) => node))];
  const choice = html('select', {'aria-label': 'Node'}, nodes.map((node) => html('option', {}, `At node ${node}`)));
  const plot = html('div', {id: 'sweep'}, 'No node has a finite value.');
  const show = () => {
    const own = drawn.filter(({node}) => node === nodes[choice.selectedIndex]);
    plot.replaceChildren(sweepChart(own, unit), sweepTable(own));
  };
  choice.addEventListener('change', show);
  document.body.append(html('main', {class: 'report'},
    pageHeader(`Go or wait, on the way to ${destination}`,
      note('A dashed line is a state that waits, and a solid one a state that goes. At each dot the policy changes.')),
    html('section', {}, nodes.length > 0 && choice, plot)));
  if (nodes.length === 0) return;
  choice.selectedIndex = nodes.indexOf(drawn.find(({state}) => state !== undefined)?.node ?? nodes[0]);
  show();
}
