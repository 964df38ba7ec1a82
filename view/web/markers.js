// The parts of the map that follow what the reader does.
/** @import {Scene} from './layers.js' */
/** @import {Spot} from './graph.js' */
import {costText, shortened} from './format.js';
import {nodeRadius, pixelsOf} from './layers.js';
import {INK} from './palette.js';
import {distance, lengthOf, startOf} from './pen.js';
import {lettersOf} from './rule.js';

/**
 * Labels for arcs out of a node. One that would cover another moves round it.
 * @param {Scene} scene
 * @param {number} node
 * @param {[arc: number, text: string, dark: boolean][]} labels
 * @param {number} least The nearest that they may be to the node.
 */
function drawArcLabels(scene, node, labels, least) {
  const [x, y] = scene.camera.project(scene.graph.spot(node));
  /** @type {Spot[]} */
  const taken = [];
  for (const [arc, text, dark] of labels) {
    const line = pixelsOf(scene, arc, node);
    let [spot] = startOf(line, Math.max(least, Math.min(0.42 * lengthOf(line), 110))).slice(-1);
    const reach = Math.max(least, distance(spot, [x, y]));
    const angle = Math.atan2(spot[1] - y, spot[0] - x);
    for (let turn = 0; turn < 40; turn++) {
      const aside = angle + ((turn % 2 ? turn : -turn) * 3) / reach;
      spot = [x + reach * Math.cos(aside), y + reach * Math.sin(aside)];
      if (taken.every((other) => distance(other, spot) > 20 + 3 * text.length)) break;
    }
    taken.push(spot);
    scene.pen.badge(spot, text, dark);
  }
}

/**
 * @param {Scene} scene
 * @param {number} node
 * @param {string} word
 * @param {number} selected The label keeps out of this node's way.
 */
export function drawEnd(scene, node, word, selected) {
  const {pen, graph, camera} = scene;
  const [x, y] = camera.project(graph.spot(node));
  if (graph.diagram) return pen.badge([x, y - 1.35 * nodeRadius(scene) - 15], word, false);
  pen.disc([x, y], 7.5, '#fff', INK, 2.5);
  if (node === graph.data.destination) pen.disc([x, y], 3, INK, '');
  const below = selected !== node && distance(camera.project(graph.spot(selected)), [x, y - 40]) < 60;
  pen.badge([x, y + (below ? 23 : -23)], `${word} ${shortened(graph.data.nodes.id[node], 24)}`, false);
}

/**
 * A ring, and on each arc of the rule its letter.
 * @param {Scene} scene
 * @param {number} node
 */
export function drawSelection(scene, node) {
  const {pen, graph, camera} = scene;
  const radius = Math.max(13, 1.35 * nodeRadius(scene) + 4);
  const pixel = camera.project(graph.spot(node));
  pen.disc(pixel, radius, '', '#fff', 5.5);
  pen.disc(pixel, radius, '', INK, 2);
  const letters = [...lettersOf(graph.data.rules[node])];
  drawArcLabels(scene, node, letters.map(([arc, letter]) => [arc, letter, true]), radius + 15);
}

/**
 * The way so far, the vehicle, and what it sees while it stands.
 * @param {Scene} scene
 * @param {Trip} trip
 * @param {number} progress In steps.
 */
export function drawTrip(scene, trip, progress) {
  const {pen, graph, camera} = scene;
  const now = Math.floor(progress);
  const {at, sees} = trip.steps[now];
  let vehicle = camera.project(graph.spot(at));
  const lines = trip.steps.slice(0, Math.ceil(progress)).map((step, i) => {
    if (typeof step.advice !== 'number') return [];
    const whole = pixelsOf(scene, step.advice, step.at);
    const share = (i < now ? 1 : progress - now) * (step.failed ? 0.5 : 1);
    const line = startOf(whole, share * lengthOf(whole));
    if (i === now) vehicle = line[line.length - 1];
    return line;
  });
  for (const line of lines) pen.line(line, '#fff', 9);
  for (const line of lines) pen.line(line, INK, 5);
  if (graph.diagram) {
    pen.context.globalCompositeOperation = 'destination-out';
    for (const step of trip.steps.slice(0, now + 1)) {
      pen.disc(camera.project(graph.spot(step.at)), nodeRadius(scene), INK, '');
    }
    pen.context.globalCompositeOperation = 'source-over';
  }
  lines.forEach((line, i) => {
    if (i < now && trip.steps[i].failed) pen.badge(line[line.length - 1], 'failed', false);
  });
  if (progress === now && at !== graph.data.destination) {
    const {from, to} = graph.data.arcs;
    drawArcLabels(scene, at, sees.filter(([arc]) => from[arc] === at || to[arc] === at).map(([arc, cost]) =>
      [arc, cost === 'Infinity' ? 'closed' : costText(cost), arc === trip.steps[now].advice]), 36);
  }
  pen.disc(vehicle, 11, '#fff', '');
  pen.disc(vehicle, 8, '#ffd43b', INK, 3);
}
