// Plays the sample trips, step by step.
/** @import {Graph} from './graph.js' */
import {button, html} from './dom.js';
import {costText} from './format.js';
import {ACTIONS} from './rule.js';

/**
 * @param {Graph} graph
 * @param {Trip} trip
 * @param {number} index
 */
function stepInWords(graph, trip, index) {
  const {nodes, arcs, unit} = graph.data;
  const {at, sees, advice, paid, expects, failed} = trip.steps[index];
  const spent = trip.steps.slice(0, index).reduce((sum, step) => sum + step.paid, 0);
  const rival = trip.fixed_route_cost === undefined
    ? 'The fixed route did not get through the same world.'
    : `In the same world, the fixed route cost ${costText(trip.fixed_route_cost, unit)}.`;
  if (advice === 'arrived') return `Arrived at ${nodes.id[at]}, for ${costText(spent, unit)}. ${rival}`;
  const seen = sees.map(([arc, cost]) => `${arcs.id[arc]} ${cost === 'Infinity' ? 'closed' : `at ${costText(cost, unit)}`}`);
  const start = `At ${nodes.id[at]}${seen.length > 0 ? ` it sees ${seen.join(', ')}` : ''}.`;
  if (advice === 'no_route') return `${start} No route is left, after ${costText(spent, unit)}. ${rival}`;
  if (advice === 'give_up') return `${start} It gives up, for ${costText(spent + paid, unit)} in all. ${rival}`;
  const deed = typeof advice !== 'number' ? `It chooses to ${ACTIONS[advice]}`
    : failed ? `It tries ${arcs.id[advice]}, which fails,` : `It takes ${arcs.id[advice]}`;
  const outlook = expects === 'Infinity' ? 'arrival is not sure' : `${costText(expects, unit)} expected from here`;
  return `${start} ${deed} and pays ${costText(paid, unit)}. So far ${costText(spent, unit)}; ${outlook}.`;
}

export class Player {
  /**
   * In steps. Undefined until the trip begins.
   * @type {number | undefined}
   */
  #progress;
  #frame = 0;
  #play = button('Play', () => (this.#frame ? this.#goTo(Math.round(this.#progress ?? 0)) : this.#run()), {class: 'main'});
  #back = button('Back', () => this.#goTo(this.#progress ? Math.ceil(this.#progress) - 1 : undefined));
  #next = button('Step', () => this.#goTo(Math.floor(this.#progress ?? -1) + 1));
  #reset = button('Reset', () => this.reset());
  #slider = html('input', {type: 'range', min: 0, 'aria-label': 'Step of the trip'});
  #choice = html('select', {'aria-label': 'Sample trip'});
  #story = html('p', {id: 'story', 'aria-live': 'polite'});

  /**
   * @param {Graph} graph
   * @param {(trip: Trip, progress: number | undefined) => void} onMove
   */
  constructor(graph, onMove) {
    this.graph = graph;
    this.onMove = onMove;
    this.#choice.append(...graph.data.trips.map((_, i) => html('option', {}, `Sample trip ${i + 1}`)));
    this.#choice.addEventListener('change', () => this.#goTo(0));
    this.#slider.addEventListener('input', () => this.#goTo(this.#slider.valueAsNumber));
    this.element = html('div', {id: 'player'},
      html('div', {class: 'row'}, this.#play, this.#back, this.#next, this.#slider, this.#choice, this.#reset),
      this.#story);
  }

  reset() {
    this.#goTo(undefined);
  }

  get #trip() {
    return this.graph.data.trips[this.#choice.selectedIndex];
  }

  /** @param {number | undefined} step */
  #goTo(step) {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#show(step);
  }

  /** A long trip goes faster. In a short one, the vehicle stops to look. */
  #run() {
    const last = this.#trip.steps.length - 1;
    const first = this.#progress === last ? 0 : (this.#progress ?? 0);
    const pace = Math.max(60, Math.min(1600, 20000 / last));
    const pause = pace > 600 ? 0.6 : 0;
    const began = performance.now();
    const advance = () => {
      const steps = first + (performance.now() - began) / pace;
      if (steps >= last) return this.#goTo(last);
      this.#frame = requestAnimationFrame(advance);
      this.#show(Math.floor(steps) + Math.max(0, ((steps % 1) - pause) / (1 - pause)));
    };
    advance();
  }

  /** @param {number | undefined} progress */
  #show(progress) {
    const last = this.#trip.steps.length - 1;
    const step = Math.floor(progress ?? 0);
    this.#progress = progress;
    this.#play.textContent = this.#frame ? 'Pause' : 'Play';
    this.#back.disabled = this.#reset.disabled = progress === undefined;
    this.#next.disabled = progress === last;
    this.#slider.max = `${last}`;
    this.#slider.value = `${step}`;
    const story = progress === undefined
      ? 'Play a trip through a world drawn from the model, to see what the vehicle sees and does at each node.'
      : stepInWords(this.graph, this.#trip, step);
    if (story !== this.#story.textContent) this.#story.textContent = story;
    this.#story.classList.toggle('note', progress === undefined);
    this.onMove(this.#trip, progress);
  }
}
