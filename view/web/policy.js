// The page of `recourse view`.
import {html} from './dom.js';
import {Graph} from './graph.js';
import {legend} from './legend.js';
import {PolicyMap} from './map.js';
import {distance} from './pen.js';
import {Player} from './player.js';
import {describeNode} from './rule.js';
import {policyHeader, tripCosts} from './summary.js';

/** @param {PolicyData} data */
export function showPolicy(data) {
  const graph = new Graph(data);
  const title = html('h2');
  const details = html('div', {'aria-live': 'polite'});
  const describe = (/** @type {number} */ node) => {
    title.textContent = `At node ${data.nodes.id[node]}`;
    details.replaceChildren(html('div', {}, describeNode(graph, node)));
  };
  const select = (/** @type {number} */ node, approach = false) => {
    player.reset();
    describe(node);
    map.select(node, approach);
  };
  const map = new PolicyMap(graph, select);
  let driven = -1;
  const player = new Player(graph, (trip, progress) => {
    const node = progress === undefined ? -1 : trip.steps[Math.floor(progress)].at;
    map.drive(trip, progress);
    if (node !== driven && node >= 0) {
      describe(node);
      map.select(node, false);
    }
    driven = node;
  });

  const find = html('input', {id: 'find', type: 'search', placeholder: 'Find a node', 'aria-label': 'Find a node'});
  find.addEventListener('input', () => find.setCustomValidity(''));
  find.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter') return;
    const node = data.nodes.id.indexOf(find.value);
    if (node >= 0) return select(node, true);
    find.setCustomValidity('No node has this id.');
    find.reportValidity();
  });

  document.body.append(html('main', {class: 'app'},
    html('aside', {}, policyHeader(data), tripCosts(data),
      html('section', {id: 'rule'}, html('div', {class: 'row'}, title, find), details)),
    html('div', {class: 'stage'}, legend(map), map.element, player.element)));
  map.start();
  // The first rule shown should not hide the destination.
  const clear = (/** @type {number} */ node) => distance(graph.spot(node), graph.spot(data.destination)) > 8e4;
  select(graph.forks.slice(0, 30).find(clear) ?? graph.forks[0] ?? data.trips[0].steps[0].at);
}
