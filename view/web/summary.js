// What a policy is worth, beside the fixed route.
import {distributions} from './distributions.js';
import {html, note, pageHeader} from './dom.js';
import {costText, counted, percent, shortened} from './format.js';

/** @param {SolveReport} report */
function dueOf({deadline, latest}) {
  return Number(deadline ?? latest ?? Infinity);
}

/** @param {(string[] | false)[]} figures Labels and values. */
function figureRow(figures) {
  const cells = figures.flatMap((figure) =>
    (figure ? [html('div', {}, html('dt', {}, figure[0]), html('dd', {}, figure[1]))] : []));
  return cells.length > 0 && html('dl', {class: 'figures'}, cells);
}

/** @param {PolicyData} data */
export function policyHeader({report, nodes, origin, destination, unit, mapped}) {
  const name = (/** @type {number} */ node) => shortened(nodes.id[node], 60);
  const cost = report.expected_cost ?? report.mean_value;
  const onTime = [
    report.on_time_probability !== undefined && ['On time', percent(report.on_time_probability, 1)],
    report.fixed_route_on_time_probability !== undefined &&
      ['By fixed route', percent(report.fixed_route_on_time_probability, 1)],
    report.on_time_probability !== undefined && ['Due within', costText(dueOf(report), unit)],
  ];
  const costs = [
    cost !== undefined && [origin === undefined ? 'Mean cost to go' : 'Expected cost', costText(cost, unit)],
    report.fixed_route_cost !== undefined && ['Fixed route', costText(report.fixed_route_cost, unit)],
    report.saving !== undefined && ['Saving', percent(report.saving, 1)],
  ];
  return pageHeader(
    `From ${origin === undefined ? 'anywhere' : name(origin)} to ${name(destination)}`,
    note(`Model ${report.model}, method ${report.method}`, report.exact && Number.isFinite(Number(cost)) && ', proved optimal', !mapped && '. Not to scale.'),
    figureRow(onTime),
    figureRow(costs),
    report.standard_error !== undefined &&
      note(`The cost is a sample’s mean, with a standard error of ${costText(report.standard_error, unit)}.`),
    ...(report.warnings ?? []).map((warning) => html('p', {class: 'warning'}, warning)));
}

/** @param {PolicyData} data */
export function tripCosts({policy, fixed_route, unit, report}) {
  const all = policy.arrived === policy.trips && fixed_route.arrived === policy.trips;
  return html('section', {id: 'costs'},
    html('h2', {}, 'The cost of a trip'),
    distributions([
      {name: 'Policy', look: 'policy', costs: policy},
      {name: 'Fixed route', look: 'baseline', costs: fixed_route},
    ], unit, 346, Number(report.deadline ?? Infinity)),
    note(`Both drove through the same ${counted(policy.trips, 'sampled world')}.`,
      report.deadline !== undefined && ' Trips in the shade are late.', !all &&
      ` The policy arrived in ${policy.arrived}, and the fixed route in ${fixed_route.arrived}.` +
      ' The bars count the trips that arrived or gave up.'));
}
