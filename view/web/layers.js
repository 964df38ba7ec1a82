// The parts of the map that change only with the camera.
/** @import {Camera} from './camera.js' */
/** @import {Graph, Spot} from './graph.js' */
/** @import {Pen} from './pen.js' */
import {shortened} from './format.js';
import {FIXED_ROUTE, INK} from './palette.js';
import {beside, lengthOf, startOf} from './pen.js';

/** @typedef {{pen: Pen, graph: Graph, camera: Camera}} Scene */

/**
 * @param {Scene} scene
 * @param {number} arc
 * @param {number} node The end that it is left by.
 */
export function pixelsOf({graph, camera}, arc, node = graph.data.arcs.from[arc]) {
  return graph.course(arc, node).map((spot) => camera.project(spot));
}

/**
 * Zero where nodes are too close to draw.
 * @param {Omit<Scene, 'pen'>} scene
 */
export function nodeRadius({graph, camera}) {
  const room = graph.spacing * camera.scale;
  if (graph.diagram) return Math.max(6, Math.min(17, room / 5));
  return room > 45 || graph.size <= 300 ? Math.max(3.5, Math.min(6, room / 12)) : 0;
}

/**
 * @param {Scene} scene
 * @param {number} arc
 * @param {number} width
 * @param {string} colour
 */
function drawArrow(scene, arc, width, colour) {
  const line = pixelsOf(scene, arc);
  const length = lengthOf(line);
  if (length > 44 && !scene.graph.data.arcs.undirected[arc]) {
    scene.pen.arrow(startOf(line, 0.62 * length), 4.5 + 0.85 * width, colour);
  }
}

/** @param {Scene} scene */
export function drawStreets(scene) {
  const {pen, graph, camera} = scene;
  const room = graph.spacing * camera.scale;
  const crowded = room < 6 && graph.size > 5000;
  const colour = graph.diagram ? '#a9afbd' : `rgb(22 33 62 / ${crowded ? 0.13 : 0.18})`;
  // A canvas is many times quicker with short paths of lines under a pixel wide.
  const width = graph.diagram || room >= 45 ? 1.3 : Math.min(0.99 / devicePixelRatio, crowded ? 0.6 : 1);
  pen.context.beginPath();
  let waiting = 0;
  graph.courses.forEach((course) => {
    if (!camera.meets(course)) return;
    pen.context.moveTo(course[0] * camera.scale + camera.x, course[1] * camera.scale + camera.y);
    for (let i = 2; i < course.length; i += 2) {
      pen.context.lineTo(course[i] * camera.scale + camera.x, course[i + 1] * camera.scale + camera.y);
    }
    if (++waiting % 200 !== 0) return;
    pen.finish('', colour, width);
    pen.context.beginPath();
  });
  pen.finish('', colour, width);
  if (graph.diagram) graph.courses.forEach((_, arc) => drawArrow(scene, arc, 1, colour));
}

/** @param {Scene} scene */
export function drawFlows(scene) {
  const {pen, graph, camera} = scene;
  const arrows = graph.diagram || graph.spacing * camera.scale > 60;
  // From afar, the faintest flows would only blacken the map.
  const least = graph.spacing * camera.scale < 12 ? graph.mostUses / 2000 : 0;
  for (const arc of graph.used) {
    const uses = graph.data.arcs.uses[arc];
    if (uses < least || !camera.meets(graph.courses[arc])) continue;
    const width = graph.thickness(uses);
    pen.line(pixelsOf(scene, arc), INK, width);
    if (arrows) drawArrow(scene, arc, width, INK);
  }
}

/**
 * @param {Scene} scene
 * @param {Trip} trip
 */
export function drawFixedRoute(scene, trip) {
  /** @type {Spot[]} */
  const course = [];
  let node = trip.steps[0].at;
  for (const arc of trip.fixed_route) {
    course.push(...pixelsOf(scene, arc, node));
    node = scene.graph.head(arc, node);
  }
  const line = beside(course, scene.graph.diagram ? 13 : 9);
  scene.pen.line(line, 'rgb(255 255 255 / 0.9)', 5.5);
  scene.pen.line(line, FIXED_ROUTE, 3, [5, 6]);
}

/**
 * Gives the forks that there was room to mark.
 * @param {Scene} scene
 * @param {boolean} withForks
 */
export function drawNodes(scene, withForks) {
  const {pen, graph, camera} = scene;
  const radius = nodeRadius(scene);
  const pixel = (/** @type {number} */ node) => camera.project(graph.spot(node));
  const shown = radius > 0 ? [...graph.values.keys()].filter((node) => camera.shows(pixel(node), 60)) : [];
  for (const node of shown) {
    const colour = graph.bands.colour(graph.values[node]);
    // With this much room, even a fork that no trip reaches is marked.
    if (withForks && graph.doubt[node] >= 0.01) pen.diamond(pixel(node), 1.35 * radius, graph.size > 300 ? '#fff' : colour);
    else pen.disc(pixel(node), radius, colour, Number.isFinite(graph.values[node]) ? INK : '#a9afbd', 1);
  }
  if (graph.diagram || (shown.length < 150 && graph.spacing * camera.scale > 70)) {
    for (const node of shown) {
      const [x, y] = pixel(node);
      const id = graph.data.nodes.id[node];
      const inside = id.length * 3.6 + 3 < radius;
      pen.text([x, inside ? y : y + 1.35 * radius + 9], shortened(id, 24), !inside);
    }
  }
  return withForks && radius === 0 ? drawForks(scene) : [];
}

/**
 * The weightiest, as far as they do not crowd each other.
 * @param {Scene} scene
 */
function drawForks({pen, graph, camera}) {
  /** @type {{node: number, pixel: Spot}[]} */
  const marked = [];
  for (const node of graph.forks) {
    const pixel = camera.project(graph.spot(node));
    if (!camera.shows(pixel, 0)) continue;
    if (marked.length === 150 || graph.weight(node) < graph.weight(marked[0]?.node ?? node) / 40) break;
    const near = (/** @type {Spot} */ [x, y]) => Math.abs(x - pixel[0]) + Math.abs(y - pixel[1]) < 17;
    if (!marked.some((other) => near(other.pixel))) marked.push({node, pixel});
  }
  for (const {node, pixel} of marked) {
    pen.diamond(pixel, 3.5 + 4.5 * Math.sqrt(graph.weight(node) / graph.weight(marked[0].node)), '#fff');
  }
  return marked.map(({node}) => node);
}
