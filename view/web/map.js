// The map: four canvases, so that a moving vehicle repaints only the top one.
/** @import {Graph, Spot} from './graph.js' */
import {Camera} from './camera.js';
import {button, html} from './dom.js';
import {Field} from './field.js';
import {costText} from './format.js';
import {watchGestures} from './gestures.js';
import {drawFixedRoute, drawFlows, drawNodes, drawStreets, nodeRadius} from './layers.js';
import {drawEnd, drawSelection, drawTrip} from './markers.js';
import {Pen} from './pen.js';

export class PolicyMap {
  shown = {flows: true, fixedRoute: true, forks: true};
  #camera = new Camera();
  /** The camera that the canvases were painted with. */
  #painted = new Camera();
  #canvases = ['ground', 'flows', 'nodes', 'markers'].map((id) => html('canvas', {id}));
  #sheets = html('div', {class: 'sheets'}, this.#canvases);
  #tip = html('div', {class: 'tip', hidden: ''});
  /** @type {number[]} */
  #marked = [];
  /** @type {number | undefined} */
  #selected;
  /** @type {number | undefined} */
  #progress;
  #paintTime = 0;
  #timer = 0;

  /**
   * @param {Graph} graph
   * @param {(node: number) => void} onSelect
   */
  constructor(graph, onSelect) {
    const camera = this.#camera;
    this.graph = graph;
    this.trip = graph.data.trips[0];
    this.field = graph.size > (graph.data.mapped ? 60 : 300) ? new Field(graph) : undefined;
    /** @type {(text: string, label: string, act: () => void) => HTMLElement} */
    const control = (text, label, act) => button(text, () => {
      act();
      this.paint();
    }, {'aria-label': label, title: label});
    this.element = html('div', {id: 'map', tabindex: 0, role: 'application', 'aria-label': 'Map'},
      this.#sheets, this.#tip,
      html('div', {class: 'zoom'},
        control('+', 'Zoom in', () => camera.zoom(1.6)),
        control('−', 'Zoom out', () => camera.zoom(1 / 1.6)),
        control('All', 'Show the whole network', () => this.#fit(false)),
        this.#hasTrip && control('Trip', 'Show where the trips go', () => this.#fit(true))));
    watchGestures(this.element, camera, {
      moved: () => this.#follow(),
      hover: (pixel) => this.#hover(pixel),
      click: (pixel) => {
        const node = this.#nodeAt(pixel);
        if (node !== undefined) onSelect(node);
      },
    });
  }

  /** Once the element is in the page. */
  start() {
    const camera = this.#camera;
    const resize = () => {
      const [width, height] = [this.element.clientWidth || 1, this.element.clientHeight || 1];
      if (width === camera.width && height === camera.height) return;
      camera.x += (width - camera.width) / 2;
      camera.y += (height - camera.height) / 2;
      const first = camera.width === 1;
      Object.assign(camera, {width, height});
      if (first) this.#fit(this.#hasTrip);
      this.paint();
    };
    resize();
    new ResizeObserver(resize).observe(this.element);
  }

  /**
   * @param {number} node
   * @param {boolean} approach Whether to bring it to the middle, and near.
   */
  select(node, approach) {
    this.#selected = node;
    if (!approach) return this.#paintMarkers();
    this.#camera.zoom(Math.max(1, 80 / (this.graph.spacing * this.#camera.scale)));
    this.#camera.centre(this.graph.spot(node));
    this.paint();
  }

  /**
   * @param {Trip} trip
   * @param {number | undefined} progress In steps, once it has begun.
   */
  drive(trip, progress) {
    const spot = this.graph.spot(trip.steps[Math.floor(progress ?? 0)].at);
    const lost = progress !== undefined && !this.#camera.shows(this.#camera.project(spot), -10);
    const changed = trip !== this.trip;
    this.trip = trip;
    this.#progress = progress;
    this.element.classList.toggle('driving', progress !== undefined);
    if (lost) this.#camera.centre(spot);
    if (lost || changed) this.paint();
    else this.#paintMarkers();
  }

  paint() {
    clearTimeout(this.#timer);
    const began = performance.now();
    const camera = Object.assign(this.#painted, this.#camera);
    const [ground, flows, nodes] = [0, 1, 2].map((layer) => this.#scene(layer));
    if (this.field) ground.pen.context.drawImage(this.field.paint(camera), 0, 0);
    drawStreets(ground);
    if (this.shown.flows) drawFlows(flows);
    if (this.shown.fixedRoute) drawFixedRoute(nodes, this.trip);
    this.#marked = drawNodes(nodes, this.shown.forks);
    this.#paintMarkers();
    this.#sheets.style.transform = '';
    this.#paintTime = performance.now() - began;
  }

  /** @param {number} layer */
  #scene(layer) {
    return {pen: new Pen(this.#canvases[layer], this.#painted), graph: this.graph, camera: this.#painted};
  }

  #paintMarkers() {
    const scene = this.#scene(3);
    const {destination} = this.graph.data;
    const origin = this.trip.steps[0].at;
    const selected = this.#progress === undefined ? this.#selected : undefined;
    if (origin !== destination) drawEnd(scene, origin, 'From', selected ?? origin);
    drawEnd(scene, destination, 'To', selected ?? destination);
    if (this.#progress !== undefined) drawTrip(scene, this.trip, this.#progress);
    if (selected !== undefined) drawSelection(scene, selected);
  }

  /** A picture that is slow to paint slides along, and is painted at rest. */
  #follow() {
    const [now, then] = [this.#camera, this.#painted];
    const scale = now.scale / then.scale;
    this.#sheets.style.transform =
      `translate(${now.x - then.x * scale}px, ${now.y - then.y * scale}px) scale(${scale})`;
    this.#hover();
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.paint(), this.#paintTime < 10 ? 0 : 120);
  }

  /** Whether the trips may keep to a small part of the map. */
  get #hasTrip() {
    return this.field !== undefined && this.graph.data.origin !== undefined && this.graph.used.length > 0;
  }

  /** @param {boolean} trips Whether to show only where they go. */
  #fit(trips) {
    const {courses, used, data, diagram, mostUses, spacing} = this.graph;
    const camera = this.#camera;
    if (!trips) return camera.fit([data.nodes.xy, ...courses], diagram ? 70 : 42);
    camera.fit(used.filter((arc) => data.arcs.uses[arc] > mostUses / 500).map((arc) => courses[arc]), 60);
    camera.zoom(Math.min(1, 80 / (spacing * camera.scale)));
  }

  /**
   * The nearest within reach. A marked fork is easier to hit.
   * @param {Spot} pixel
   */
  #nodeAt([x, y]) {
    const camera = this.#camera;
    const {xy} = this.graph.data.nodes;
    /** @type {number | undefined} */
    let nearest;
    let reach = Math.max(16, 1.5 * nodeRadius({graph: this.graph, camera})) ** 2;
    const offer = (/** @type {number} */ node, bonus = 0) => {
      const dx = xy[2 * node] * camera.scale + camera.x - x;
      const dy = xy[2 * node + 1] * camera.scale + camera.y - y;
      if (dx * dx + dy * dy - bonus < reach) [nearest, reach] = [node, dx * dx + dy * dy - bonus];
    };
    for (let node = 0; node < this.graph.size; node++) offer(node);
    for (const node of this.#marked) offer(node, 64);
    return nearest;
  }

  /** @param {Spot} [pixel] */
  #hover(pixel) {
    const node = pixel && this.#nodeAt(pixel);
    this.#tip.hidden = node === undefined;
    this.element.classList.toggle('pointing', node !== undefined);
    if (!pixel || node === undefined) return;
    const {values, data} = this.graph;
    this.#tip.textContent =
      data.nodes.id[node] + (Number.isNaN(values[node]) ? '' : ` · ${costText(values[node], data.unit)} to go`);
    this.#tip.style.left = `${Math.min(pixel[0] + 14, this.#camera.width - this.#tip.offsetWidth)}px`;
    this.#tip.style.top = `${Math.max(0, pixel[1] - 32)}px`;
  }
}
