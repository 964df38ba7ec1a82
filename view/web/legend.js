/** @import {PolicyMap} from './map.js' */
import {chart, html, svg} from './dom.js';
import {costText} from './format.js';
import {FIXED_ROUTE, INK} from './palette.js';

/** @param {PolicyMap} map */
function colourKey({graph: {bands, data, values}}) {
  const blank = !values.every(Number.isFinite);
  const width = (blank ? 205 : 260) / bands.steps;
  const every = Math.ceil(bands.steps / 4);
  const title = (data.sampled_values ? 'Cost to go, in the sample' : 'Cost to go') + (data.unit && `, ${data.unit}`);
  return html('div', {}, title, chart('From light to dark', 276, 30,
    bands.colours.map((colour, band) =>
      svg('rect', {x: band * width, y: 3, width: width - 1, height: 11, fill: `rgb(${colour})`})),
    bands.ticks.map((tick, i) => i % every === 0 && svg('text',
      {x: i * width, y: 27, 'text-anchor': i > 0 ? 'middle' : 'start'},
      costText(tick) + (bands.open && i === bands.steps ? '+' : ''))),
    blank && [
      svg('rect', {x: 240, y: 3.5, width: 18, height: 10, fill: '#fff', stroke: '#a9afbd'}),
      svg('text', {x: 249, y: 27, 'text-anchor': 'middle'}, data.sampled_values ? 'unknown' : '∞'),
    ]));
}

/**
 * A key that also turns its layer on and off.
 * @param {PolicyMap} map
 * @param {keyof PolicyMap['shown']} layer
 * @param {string} title
 * @param {number} width
 * @param {Element[]} drawing
 */
function layerKey(map, layer, title, width, drawing) {
  const box = html('input', {type: 'checkbox', checked: ''});
  box.addEventListener('change', () => {
    map.shown[layer] = box.checked;
    map.paint();
  });
  return html('label', {}, box, title, chart('Its look', width, 30, drawing));
}

/** @param {PolicyMap} map */
export function legend(map) {
  const {graph} = map;
  const {sampled_uses, origin} = graph.data;
  const most = Number(graph.mostUses.toPrecision(1));
  const flows = [most / 100, most / 10, most / 2, most].flatMap((uses, i) => [
    svg('path', {d: `M${46 * i} 9h38`, stroke: INK, 'stroke-width': graph.thickness(uses)}),
    svg('text', {x: 46 * i + 19, y: 27, 'text-anchor': 'middle'}, `${costText(100 * uses)}%`),
  ]);
  return html('div', {id: 'legend'},
    colourKey(map),
    layerKey(map, 'flows', sampled_uses ? 'Use per trip, in the sample' : 'Expected use per trip', 180, flows),
    layerKey(map, 'fixedRoute', 'Fixed route', 96, [
      svg('path', {
        d: 'M2 9h84', stroke: FIXED_ROUTE, 'stroke-width': 3, 'stroke-dasharray': '5 6', 'stroke-linecap': 'round',
      }),
      svg('text', {x: 0, y: 27}, origin === undefined && 'of the sample trip'),
    ]),
    layerKey(map, 'forks', 'Choice depends on what is seen', 200, [
      svg('path', {d: 'M8 3l7 7-7 7-7-7z', fill: '#fff', stroke: INK, 'stroke-width': 1.5}),
      svg('text', {x: 22, y: 14}, 'Click any node for its rule'),
    ]));
}
