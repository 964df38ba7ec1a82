// What a policy is worth, beside the fixed route.
import {distributions} from './distributions.js';
import {html, note, pageHeader} from './dom.js';
import {costText, counted, percent, shortened} from './format.js';

/** @param {PolicyData} data */
export function policyHeader({report, nodes, origin, destination, unit, mapped}) {
  const name = (/** @type {number} */ node) => shortened(nodes.id[node], 60);
  const cost = report.expected_cost ?? report.mean_value;
  const figures = [
    report.on_time_probability !== undefined && ['On time', percent(report.on_time_probability, 1)],
    cost !== undefined && [origin === undefined ? 'Mean cost to go' : 'Expected cost', costText(cost, unit)],
    report.fixed_route_cost !== undefined && ['Fixed route', costText(report.fixed_route_cost, unit)],
    report.saving !== undefined && ['Saving', percent(report.saving, 1)],
  ].filter((figure) => figure !== false);
  return pageHeader(
    `From ${origin === undefined ? 'anywhere' : name(origin)} to ${name(destination)}`,
    note(`Model ${report.model}, method ${report.method}`, report.exact && Number.isFinite(Number(cost)) && ', proved optimal', !mapped && '. Not to scale.'),
    figures.length > 0 && html('dl', {class: 'figures'},
      figures.map(([label, value]) => html('div', {}, html('dt', {}, label), html('dd', {}, value)))),
    report.standard_error !== undefined &&
      note(`The cost is a sample’s mean, with a standard error of ${costText(report.standard_error, unit)}.`),
    ...(report.warnings ?? []).map((warning) => html('p', {class: 'warning'}, warning)));
}

/** @param {PolicyData} data */
export function tripCosts({policy, fixed_route, unit}) {
  const all = policy.arrived === policy.trips && fixed_route.arrived === policy.trips;
  return html('section', {id: 'costs'},
    html('h2', {}, 'The cost of a trip'),
    distributions([
      {name: 'Policy', look: 'policy', costs: policy},
      {name: 'Fixed route', look: 'baseline', costs: fixed_route},
    ], unit, 346),
    note(`Both drove through the same ${counted(policy.trips, 'sampled world')}.`, !all &&
      ` The policy arrived in ${policy.arrived}, and the fixed route in ${fixed_route.arrived}.` +
      ' The bars count the trips that arrived or gave up.'));
}
