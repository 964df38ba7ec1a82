/** @import {Spot} from './graph.js' */

/** Maps the network's coordinates to pixels. */
export class Camera {
  scale = 1;
  x = 0;
  y = 0;
  width = 1;
  height = 1;

  /**
   * @param {Spot} spot
   * @returns {Spot}
   */
  project([x, y]) {
    return [x * this.scale + this.x, y * this.scale + this.y];
  }

  /**
   * @param {Spot} pixel
   * @param {number} margin How far outside still counts.
   */
  shows([x, y], margin) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  /**
   * Whether a course may cross the view.
   * @param {number[]} course
   */
  meets(course) {
    let sides = 15;
    for (let i = 0; i < course.length && sides !== 0; i += 2) {
      const x = course[i] * this.scale + this.x;
      const y = course[i + 1] * this.scale + this.y;
      sides &= (x < 0 ? 1 : 0) | (x > this.width ? 2 : 0) | (y < 0 ? 4 : 0) | (y > this.height ? 8 : 0);
    }
    return sides === 0;
  }

  /** @param {Spot} spot */
  centre([x, y]) {
    this.x = this.width / 2 - x * this.scale;
    this.y = this.height / 2 - y * this.scale;
  }

  /**
   * @param {number[][]} courses
   * @param {number} margin In pixels.
   */
  fit(courses, margin) {
    const least = [Infinity, Infinity];
    const most = [-Infinity, -Infinity];
    for (const course of courses) {
      course.forEach((value, i) => {
        least[i % 2] = Math.min(least[i % 2], value);
        most[i % 2] = Math.max(most[i % 2], value);
      });
    }
    const room = (/** @type {number} */ side) => Math.max(side / 2, side - 2 * margin);
    this.scale = Math.min(
      room(this.width) / (most[0] - least[0] || 1), room(this.height) / (most[1] - least[1] || 1));
    this.centre([(least[0] + most[0]) / 2, (least[1] + most[1]) / 2]);
  }

  /**
   * @param {number} factor
   * @param {Spot} pixel It stays where it is.
   */
  zoom(factor, [x, y] = [this.width / 2, this.height / 2]) {
    const scale = Math.max(1e-4, Math.min(20, this.scale * factor));
    this.x = x + ((this.x - x) * scale) / this.scale;
    this.y = y + ((this.y - y) * scale) / this.scale;
    this.scale = scale;
  }
}
