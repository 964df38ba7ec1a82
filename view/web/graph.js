// The network of a policy's page, with all that drawing it needs.
import {Bands} from './palette.js';

/** @typedef {[number, number]} Spot */

/** @param {Clause[]} rule */
export function chancesOf(rule) {
  /** @type {Map<Advice, number>} */
  const chances = new Map();
  for (const [advice, chance] of rule) chances.set(advice, (chances.get(advice) ?? 0) + chance);
  return chances;
}

/**
 * The inner points of a curve that leaves the straight line by `bow`.
 * @param {Spot} from
 * @param {Spot} to
 * @param {number} bow A share of the length.
 */
function bowed([ax, ay], [bx, by], bow) {
  return Array.from({length: 15}, (_, i) => {
    const t = (i + 1) / 16;
    const out = 4 * t * (1 - t) * bow;
    return [ax + t * (bx - ax) - out * (by - ay), ay + t * (by - ay) + out * (bx - ax)];
  }).flat();
}

/**
 * @param {Spot} spot
 * @param {number} radius
 */
function looped([x, y], radius) {
  return Array.from({length: 23}, (_, i) => {
    const angle = ((i + 1) * Math.PI) / 12;
    return [x + radius * Math.sin(angle), y - radius + radius * Math.cos(angle)];
  }).flat();
}

export class Graph {
  /** @param {PolicyData} data */
  constructor(data) {
    const {nodes, arcs} = data;
    this.data = data;
    this.size = nodes.id.length;
    /** So few nodes are drawn as named circles. */
    this.diagram = this.size <= 60;
    this.values = Float64Array.from(nodes.value, (value) => Number(value ?? NaN));
    this.bands = new Bands(this.values, this.diagram ? NaN : this.values[data.origin ?? -1]);

    const lengths = Float64Array.from(arcs.from, (from, arc) => {
      const [[ax, ay], [bx, by]] = [this.spot(from), this.spot(arcs.to[arc])];
      return Math.hypot(ax - bx, ay - by);
    }).filter((length) => length > 0).sort();
    /** The length of a usual arc. */
    this.spacing = lengths[lengths.length >> 1] ?? 1e6;
    /** Each arc's course, as x, y, x, y… */
    this.courses = this.#courses();

    this.used = arcs.uses.flatMap((uses, arc) => (uses > 1e-5 ? [arc] : []));
    this.mostUses = this.used.reduce((most, arc) => Math.max(most, arcs.uses[arc]), 0) || 1;

    /** How often the choice at each node is not its usual one. */
    this.doubt = data.rules.map((rule) => (rule.length < 2 ? 0 : 1 - Math.max(...chancesOf(rule).values())));
    /** The nodes where trips really part, the weightiest first. */
    this.forks = this.doubt
      .flatMap((doubt, node) => (doubt >= 0.01 && this.weight(node) > 1e-7 ? [node] : []))
      .sort((a, b) => this.weight(b) - this.weight(a));
  }

  /** @param {number} node */
  weight(node) {
    return this.doubt[node] * this.data.nodes.visits[node];
  }

  /**
   * @param {number} node
   * @returns {Spot}
   */
  spot(node) {
    const {xy} = this.data.nodes;
    return [xy[2 * node], xy[2 * node + 1]];
  }

  /**
   * @param {number} arc
   * @param {number} node The end that it is left by.
   */
  head(arc, node) {
    const {from, to} = this.data.arcs;
    return from[arc] === node ? to[arc] : from[arc];
  }

  /**
   * @param {number} arc
   * @param {number} node The end that it is left by.
   */
  course(arc, node) {
    const flat = this.courses[arc];
    /** @type {Spot[]} */
    const spots = [];
    for (let i = 0; i < flat.length; i += 2) spots.push([flat[i], flat[i + 1]]);
    return this.data.arcs.from[arc] === node ? spots : spots.reverse();
  }

  /**
   * In pixels.
   * @param {number} uses
   */
  thickness(uses) {
    return Math.max(0.5, (this.size > 5000 ? 7 : 10) * Math.sqrt(uses / this.mostUses));
  }

  /** Arcs that would cover each other fan out, but a street's two ways do not. */
  #courses() {
    const {from, to, bends} = this.data.arcs;
    const keys = from.map((a, arc) => {
      const b = to[arc];
      return this.diagram && a > b ? b * this.size + a : a * this.size + b;
    });
    /** @type {Map<number, number>} */
    const counts = new Map();
    const ranks = keys.map((key) => {
      const rank = counts.get(key) ?? 0;
      counts.set(key, rank + 1);
      return rank;
    });
    return from.map((a, arc) => {
      const [start, end] = [this.spot(a), this.spot(to[arc])];
      const count = counts.get(keys[arc]) ?? 1;
      const bow = (ranks[arc] - (count - 1) / 2) * Math.min(0.2, 0.8 / count) * (a > to[arc] ? -1 : 1);
      const inner = bends[arc] ?? (a === to[arc]
        ? looped(start, this.spacing * 0.1 * (1 + ranks[arc] / 2))
        : bow === 0 ? [] : bowed(start, end, bow));
      return start.concat(inner, end);
    });
  }
}
