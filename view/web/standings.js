// The page of `recourse compare` and `recourse replay`.
import {distributions} from './distributions.js';
import {chart, html, note, pageHeader, svg, table} from './dom.js';
import {costText, counted, percent} from './format.js';
import {Scale} from './scale.js';

/**
 * @param {Standing} standing
 * @param {number} index
 * @returns {'policy' | 'baseline' | 'bound'}
 */
function lookOf({bound}, index) {
  return index === 0 ? 'baseline' : bound ? 'bound' : 'policy';
}

/** @param {Standing[]} standings Without the baseline. */
function savings(standings) {
  const rows = standings.flatMap((standing) => {
    const error = Number(standing.saving_standard_error);
    const reach = Number.isFinite(error) ? 2 * error : 0;
    return standing.saving === undefined ? [] : [{...standing, saving: standing.saving, reach}];
  });
  if (rows.length === 0) return undefined;
  const scale = new Scale(
    Math.min(0, ...rows.map(({saving, reach}) => saving - reach)),
    Math.max(0.001, ...rows.map(({saving, reach}) => saving + reach)), 8);
  const x = (/** @type {number} */ saving) => 260 + 530 * scale.share(saving);
  const bottom = 32 * rows.length;
  return html('section', {id: 'savings'},
    html('h2', {}, 'Saving against the fixed route'),
    note('Lines reach two standard errors each way.',
      rows.some(({bound}) => bound) && ' A hollow bar is a limit: it knows what no vehicle can.'),
    chart('Savings', 860, bottom + 18,
      scale.grid(x, 0, bottom, (tick) => `${costText(100 * tick)}%`),
      rows.flatMap((row, i) => {
        const y = 32 * i + 16;
        const [left, right] = [x(row.saving - row.reach), x(row.saving + row.reach)];
        return [
          svg('text', {class: 'name', x: 0, y: y + 4}, row.name),
          svg('rect', {
            class: lookOf(row, i + 1), x: x(Math.min(0, row.saving)), y: y - 9,
            width: Math.abs(x(row.saving) - x(0)), height: 18,
          }),
          svg('path', {class: 'rule', d: `M${left} ${y - 4}v8m0-4H${right}m0-4v8`}),
          svg('text', {class: 'name', x: 860, y: y + 4, 'text-anchor': 'end'}, percent(row.saving, 2)),
        ];
      }),
      svg('path', {class: 'rule', d: `M${x(0)} 0V${bottom}`})));
}

/** @param {StandingsData} data */
export function showStandings({title, note: verdict, standings, unit}) {
  const driven = standings.flatMap(({name, costs}, i) => (costs ? [{name, costs, look: lookOf(standings[i], i)}] : []));
  document.body.append(html('main', {class: 'report'},
    pageHeader(title, html('p', {}, verdict),
      ...standings.map(({name, error}) => error && html('p', {class: 'warning'}, `${name}: ${error}`))),
    savings(standings.slice(1)),
    html('section', {id: 'costs'},
      html('h2', {}, 'The cost of a trip'),
      note(`Each drove the same ${counted(driven[0].costs.trips, 'trip')}. The bars count those that arrived or gave up.`),
      distributions(driven, unit, 860)),
    html('section', {}, table(['method', 'arrived', 'mean', 'median', '95th percentile'],
      driven.map(({name, costs}) => [
        name, costs.arrived.toLocaleString('en'),
        ...[costs.mean, costs.median, costs.percentile_95].map((cost) => (costs.ended > 0 ? costText(cost, unit) : '')),
      ])))));
}
