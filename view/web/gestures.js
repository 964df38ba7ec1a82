// Turns the mouse, fingers and keys into moves of the camera.
/** @import {Camera} from './camera.js' */
/** @import {Spot} from './graph.js' */
import {distance} from './pen.js';

/**
 * @param {HTMLElement} element
 * @param {Camera} camera
 * @param {{moved(): void, hover(pixel?: Spot): void, click(pixel: Spot): void}} listener
 */
export function watchGestures(element, camera, listener) {
  /** @type {Map<number, Spot>} */
  const pointers = new Map();
  let dragged = 0;
  /**
   * @param {MouseEvent} event
   * @returns {Spot}
   */
  const pixelOf = (event) => {
    const {left, top} = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const pan = (/** @type {number} */ dx, /** @type {number} */ dy) => {
    camera.x += dx;
    camera.y += dy;
  };

  element.addEventListener('pointerdown', (event) => {
    if (event.button !== 0 || event.target instanceof HTMLButtonElement) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    if (pointers.size === 1) dragged = 0;
  });
  element.addEventListener('pointermove', (event) => {
    const [before, now] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!before) return listener.hover(now);
    const other = [...pointers.values()].find((pixel) => pixel !== before);
    pointers.set(event.pointerId, now);
    dragged += distance(before, now);
    pan((now[0] - before[0]) / pointers.size, (now[1] - before[1]) / pointers.size);
    if (other) {
      const middle = /** @type {Spot} */ (now.map((value, i) => (value + other[i]) / 2));
      camera.zoom(distance(now, other) / (distance(before, other) || 1), middle);
    }
    listener.moved();
  });
  element.addEventListener('pointerup', (event) => {
    if (pointers.delete(event.pointerId) && dragged < 5) listener.click(pixelOf(event));
  });
  element.addEventListener('pointercancel', (event) => pointers.delete(event.pointerId));
  element.addEventListener('pointerleave', () => listener.hover());
  element.addEventListener('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    camera.zoom(Math.exp(-pixels / (event.ctrlKey ? 100 : 400)), pixelOf(event));
    listener.moved();
  }, {passive: false});

  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    ArrowLeft: () => pan(80, 0),
    ArrowRight: () => pan(-80, 0),
    ArrowUp: () => pan(0, 80),
    ArrowDown: () => pan(0, -80),
    '+': () => camera.zoom(1.6),
    '=': () => camera.zoom(1.6),
    '-': () => camera.zoom(1 / 1.6),
  };
  element.addEventListener('keydown', (event) => {
    const act = keys[event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
    listener.moved();
  });
}
