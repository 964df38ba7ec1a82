// A node's rule in plain words.
/** @import {Child} from './dom.js' */
/** @import {Graph} from './graph.js' */
import {html, note, table} from './dom.js';
import {costText, percent} from './format.js';
import {chancesOf} from './graph.js';

export const ACTIONS = {wait: 'wait', give_up: 'give up', no_route: 'stop, as no route is left', arrived: 'stop'};

/**
 * Names the rule's arcs A, B, C…
 * @param {Clause[]} rule
 */
export function lettersOf(rule) {
  const arcs = [...chancesOf(rule).keys()].filter((advice) => typeof advice === 'number');
  return new Map(arcs.map((arc, i) => [arc, String.fromCharCode(65 + (i % 26)) + (Math.floor(i / 26) || '')]));
}

/** @param {string | undefined} letter */
function letterBadge(letter) {
  return html('span', {class: 'letter'}, letter);
}

/** @param {Child[]} words */
function sentence([first, ...rest]) {
  return [typeof first === 'string' ? first.charAt(0).toUpperCase() + first.slice(1) : first, ...rest, '.'];
}

/**
 * @param {Clause[]} rule
 * @param {string} unit
 * @returns {Child[]}
 */
function ruleInWords(rule, unit) {
  const letters = lettersOf(rule);
  const alike = rule.length > 1 && rule[0][3] !== undefined && rule[0][3] === rule[1][3];
  const phrases = rule.map(([advice, , limit, when], i) => {
    /** @type {Child[]} */
    const words = typeof advice === 'number'
      ? [i === 0 || (when && !(alike && typeof rule[i - 1][0] === 'number')) ? 'take ' : '', letterBadge(letters.get(advice))]
      : [ACTIONS[advice]];
    if (when) return [...words, ` ${when}`];
    if (limit === 'Infinity') return [...words, ' unless it is closed'];
    if (typeof limit === 'number') return [...words, ' unless it costs over ', html('b', {}, costText(limit, unit))];
    return [...words, rule.findIndex(([other]) => other === advice) < i && ' after all'];
  });
  if (alike) {
    const options = phrases.flatMap((words, i) => [i > 0 && (i + 1 < rule.length ? ', ' : ' or '), ...words.slice(0, -1)]);
    return sentence([...options.filter(Boolean), `, ${rule[0][3]}`]);
  }
  if (rule[0][3]) return [html('ul', {}, phrases.map((words) => html('li', {}, sentence(words))))];
  if (rule.length === 1) return sentence([rule[0][0] === 'no_route' ? '' : 'always ', ...phrases[0]].filter(Boolean));
  const chain = (/** @type {Child[][]} */ some) => some.flatMap((words, i) => (i > 0 ? [', then ', ...words] : words));
  if (rule.length <= 4) return sentence(chain(phrases));
  const rest = rule.slice(3).reduce((sum, [, chance]) => sum + chance, 0);
  return [...sentence(chain(phrases.slice(0, 3))), html('details', {},
    html('summary', {class: 'note'}, `In the other ${percent(rest)} of cases`),
    sentence(['take ', ...chain(phrases.slice(3))].slice(typeof rule[3][0] === 'number' ? 0 : 1)))];
}

/**
 * @param {[Cost, Cost]} range
 * @param {string} unit
 */
function rangeText([least, most], unit) {
  if (least === most) return costText(least, unit);
  return most === 'Infinity' ? `${costText(least, unit)} to closed` : `${costText(least)}–${costText(most, unit)}`;
}

/**
 * @param {Graph} graph
 * @param {number} node
 */
function withoutRule({data, values}, node) {
  if (node === data.destination) return 'This is the destination.';
  if (values[node] === Infinity) return 'No trip from here is sure to arrive.';
  return 'No sample trip came here, so its rule is not known. Give it as --from to see it.';
}

/**
 * @param {Graph} graph
 * @param {number} node
 * @returns {Child[]}
 */
export function describeNode(graph, node) {
  const {rules, arcs, nodes, unit, sampled_rules} = graph.data;
  const rule = rules[node];
  const letters = lettersOf(rule);
  const choices = [...chancesOf(rule)].map(([advice, chance]) => (typeof advice === 'number'
    ? [
      [letterBadge(letters.get(advice)), ' ', html('bdi', {}, arcs.id[advice]),
        html('span', {class: 'note'}, ' to ', html('bdi', {}, nodes.id[graph.head(advice, node)]))],
      rangeText(arcs.range[advice], unit), percent(chance)]
    : [ACTIONS[advice], '', percent(chance)]));
  const visits = nodes.visits[node];
  return [
    html('div', {id: 'words'}, rule.length > 0 ? ruleInWords(rule, unit) : withoutRule(graph, node)),
    rule.length > 0 && table(['choice', 'costs', 'taken'], choices),
    note(
      Number.isFinite(graph.values[node]) && `${costText(graph.values[node], unit)} to go. `,
      visits > 0 && `${visits < 0.001 ? 'Under 0.1' : costText(Number((100 * visits).toPrecision(3)))} visits in 100 trips. `,
      rule.length > 0 && (sampled_rules.includes(node)
        ? 'The rule is what the sample trips did here.'
        : 'The rule is for a vehicle with no turn barred, and no earlier news.')),
  ];
}
