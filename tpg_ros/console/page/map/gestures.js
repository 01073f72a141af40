// Turn a mouse, fingers and keys into panning, zooming, dragging and tapping.
/** @import { Point } from "../core/types" */
/** @import { View } from "./view.js" */

const TAP_PIXELS = 6;
const KEY_PIXELS = 40;
export const ZOOM_STEP = 1.5;

/** @typedef {(pixel: Point) => void} Mover
 * @typedef {object} Listener
 * @property {() => void} moved The view has changed.
 * @property {(pixel: Point) => void} tapped
 * @property {(pixel: Point) => Mover | undefined} grabbed With no mover, a drag pans.
 * @property {() => void} fit */

/** @param {HTMLElement} canvas @param {View} view @param {Listener} listener */
export function followGestures(canvas, view, listener) {
  /** @type {Map<number, Point>} */
  const fingers = new Map();
  /** @type {Mover | undefined} */
  let mover;
  let isTap = false;
  const pixelOf = (/** @type {MouseEvent} */ event) => {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, pixelOf(event));
    isTap = fingers.size === 1;
    mover = undefined;
  });

  canvas.addEventListener("pointermove", (event) => {
    const [from, to] = [fingers.get(event.pointerId), pixelOf(event)];
    if (!from || (isTap && apart(from, to) < TAP_PIXELS)) return;
    if (isTap) mover = listener.grabbed(from);
    isTap = false;
    fingers.set(event.pointerId, to);
    if (mover) return mover(to);
    const other = [...fingers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const middle = { x: (from.x + other.x) / 2, y: (from.y + other.y) / 2 };
      view.zoom(apart(to, other) / Math.max(1, apart(from, other)), middle);
    }
    view.pan((to.x - from.x) / fingers.size, (to.y - from.y) / fingers.size);
    listener.moved();
  });

  canvas.addEventListener("pointerup", (event) => fingers.delete(event.pointerId));
  canvas.addEventListener("pointercancel", (event) => fingers.delete(event.pointerId));
  canvas.addEventListener("click", (event) => {
    if (isTap && event.detail < 2) listener.tapped(pixelOf(event));
  });

  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    view.zoom(ZOOM_STEP ** (-event.deltaY / (event.deltaMode ? 3 : 150)), pixelOf(event));
    listener.moved();
  });

  canvas.addEventListener("keydown", (event) => {
    const step = event.shiftKey ? KEY_PIXELS / 10 : KEY_PIXELS;
    /** @type {Record<string, () => void>} */
    const keys = {
      ArrowLeft: () => view.pan(step, 0),
      ArrowRight: () => view.pan(-step, 0),
      ArrowUp: () => view.pan(0, step),
      ArrowDown: () => view.pan(0, -step),
      "+": () => view.zoom(ZOOM_STEP),
      "=": () => view.zoom(ZOOM_STEP),
      "-": () => view.zoom(1 / ZOOM_STEP),
      0: listener.fit,
      Enter: () => listener.tapped(view.centre),
    };
    if (!(event.key in keys) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]?.();
    if (event.key !== "0" && event.key !== "Enter") listener.moved();
  });
}

/** @param {Point} one @param {Point} other */
export function apart(one, other) {
  return Math.hypot(one.x - other.x, one.y - other.y);
}
