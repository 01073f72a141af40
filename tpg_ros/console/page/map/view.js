// Which part of the map is shown. Metres have y up, and pixels have it down.
/** @import { Extent, Point } from "../core/types" */

const [LEAST_SCALE, MOST_SCALE] = [0.05, 600];

export class View {
  x = 0; // Of the centre, in metres.
  y = 0;
  scale = 40; // Pixels a metre.
  width = 1;
  height = 1;

  /** @param {Point} point */
  toPixels({ x, y }) {
    return {
      x: (x - this.x) * this.scale + this.width / 2,
      y: (this.y - y) * this.scale + this.height / 2,
    };
  }

  /** @param {Point} pixel */
  toMetres({ x, y }) {
    return {
      x: this.x + (x - this.width / 2) / this.scale,
      y: this.y - (y - this.height / 2) / this.scale,
    };
  }

  get centre() {
    return { x: this.width / 2, y: this.height / 2 };
  }

  /** @param {Point} pixel */
  shows({ x, y }) {
    return x > -20 && y > -20 && x < this.width + 20 && y < this.height + 20;
  }

  /** @param {number} dx @param {number} dy In pixels. */
  pan(dx, dy) {
    this.x -= dx / this.scale;
    this.y += dy / this.scale;
  }

  /** @param {number} factor @param {Point} pixel It stays where it is. */
  zoom(factor, pixel = this.centre) {
    const point = this.toMetres(pixel);
    this.scale = Math.min(MOST_SCALE, Math.max(LEAST_SCALE, this.scale * factor));
    const moved = this.toPixels(point);
    this.pan(pixel.x - moved.x, pixel.y - moved.y);
  }

  /** @param {Extent} extent */
  fit([left, right, bottom, top]) {
    const margin = Math.min(this.width, this.height) / 14;
    [this.x, this.y] = [(left + right) / 2, (bottom + top) / 2];
    const scale = Math.min(
      (this.width - Math.max(30, margin)) / (right - left),
      (this.height - 2 * margin) / (top - bottom),
    );
    this.scale = Math.min(MOST_SCALE, Math.max(LEAST_SCALE, scale));
  }

  /** The same, with more of the map round it. @param {number} margin In pixels. */
  widened(margin) {
    const size = { width: this.width + 2 * margin, height: this.height + 2 * margin };
    return Object.assign(new View(), this, size);
  }
}
