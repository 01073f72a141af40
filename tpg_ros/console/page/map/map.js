// The map. Its ground is drawn once, off screen, and only copied while the view moves.
/** @import { Extent, Point } from "../core/types" */
import { byId } from "../core/dom.js";
import { canMove, changePlace, remember, rounded } from "../core/draft.js";
import { state, update, watch } from "../core/state.js";
import { apart, followGestures, ZOOM_STEP } from "./gestures.js";
import { drawGround } from "./ground.js";
import { drawMovers, followRobots, isGliding, turnHandle } from "./movers.js";
import { Pen, sharpness } from "./pen.js";
import { View } from "./view.js";

const REACH_PIXELS = 22; // Of a finger.
const MARGIN_PIXELS = 300;
const SETTLE_MS = 150;

const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
const ground = document.createElement("canvas");
const picture = new Image();
export const view = new View();
/** @type {View | null} What `ground` shows. */
let drawn = null;
let isFitted = true;
let isRequested = false;
let settling = 0;

/** @param {(point: Point, place: number) => void} onTap `place` is an index, or -1. */
export function startMap(onTap) {
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const loadPicture = () => {
    const theme = dark.matches ? "dark" : "light";
    if (state.site.map) picture.src = `api/map.png?theme=${theme}&revision=${state.site.revision}`;
    redraw();
  };
  picture.addEventListener("load", redraw);
  dark.addEventListener("change", loadPicture);
  new ResizeObserver(() => {
    Object.assign(view, { width: canvas.clientWidth, height: canvas.clientHeight });
    (isFitted ? fit : redraw)();
  }).observe(canvas);
  const tapped = (/** @type {Point} */ pixel) => onTap(view.toMetres(pixel), placeAt(pixel));
  followGestures(canvas, view, { moved, fit, grabbed, tapped });
  for (const [id, factor] of Object.entries({ "zoom-in": ZOOM_STEP, "zoom-out": 1 / ZOOM_STEP })) {
    byId(id).addEventListener("click", () => {
      view.zoom(factor);
      moved();
    });
  }
  byId("zoom-fit").addEventListener("click", fit);
  for (const type of ["focus", "blur"]) canvas.addEventListener(type, requestFrame);
  followRobots();
  watch(["site"], loadPicture);
  watch(["draft", "findings", "plan", "tab"], redraw);
  watch(["robots", "link", "time", "selected", "source"], requestFrame);
}

/** Bring a point into view. @param {Point} point */
export function reveal(point) {
  const { x, y } = view.toPixels(point);
  if (Math.min(x, y, view.width - x, view.height - y) > REACH_PIXELS) return;
  [view.x, view.y] = [point.x, point.y];
  moved();
}

/** @returns {Point} */
export const middleOfMap = () => ({ x: view.x, y: view.y });

function fit() {
  const [xs, ys] = [state.draft.places.map((p) => p.x), state.draft.places.map((p) => p.y)];
  /** @type {Extent} */
  const round = xs.length
    ? [Math.min(...xs) - 2, Math.max(...xs) + 2, Math.min(...ys) - 2, Math.max(...ys) + 2]
    : [-5, 5, -5, 5];
  view.fit(state.site.map?.known ?? round);
  isFitted = true;
  redraw();
}

function moved() {
  isFitted = false;
  clearTimeout(settling);
  settling = setTimeout(redraw, SETTLE_MS);
  requestFrame();
}

function redraw() {
  drawn = null;
  requestFrame();
}

function requestFrame() {
  if (!isRequested) requestAnimationFrame(drawFrame);
  isRequested = true;
}

function drawFrame() {
  isRequested = false;
  if (!drawn || apart(view.toPixels(drawn), view.centre) > 2 * MARGIN_PIXELS) {
    drawn = view.widened(MARGIN_PIXELS);
    drawGround(new Pen(ground, drawn), drawn, picture);
  }
  const pen = new Pen(canvas, view);
  const corner = view.toPixels(drawn.toMetres({ x: 0, y: 0 }));
  const [ratio, zoom] = [sharpness(), view.scale / drawn.scale];
  // On whole pixels, the copy is sharp and quick.
  const [x, y] = [Math.round(corner.x * ratio) / ratio, Math.round(corner.y * ratio) / ratio];
  pen.context.drawImage(
    ground,
    x,
    y,
    (ground.width / ratio) * zoom,
    (ground.height / ratio) * zoom,
  );
  drawMovers(pen, view);
  drawScale(pen);
  if (canvas.matches(":focus-visible")) pen.text(view.centre, "+", pen.colours.accent, "400 32px");
  if (isGliding()) requestFrame();
}

/** @param {Pen} pen */
function drawScale(pen) {
  const power = 10 ** Math.floor(Math.log10(100 / view.scale));
  const metres = power * ([5, 2].find((times) => times * power * view.scale <= 100) ?? 1);
  const [y, end] = [view.height - 14, 14 + metres * view.scale];
  pen.lines(
    [
      [
        { x: 14, y: y - 4 },
        { x: 14, y },
        { x: end, y },
        { x: end, y: y - 4 },
      ],
    ],
    pen.colours.muted,
    1.5,
  );
  pen.text(
    { x: (14 + end) / 2, y: y - 10 },
    `${+metres.toPrecision(1)} m`,
    pen.colours.muted,
    "400 12px",
  );
}

/** @param {Point} pixel */
function placeAt(pixel) {
  const distances = state.draft.places.map((place) => apart(view.toPixels(place), pixel));
  return distances.indexOf(Math.min(REACH_PIXELS, ...distances));
}

/** While places are edited, a drag turns or moves one. @param {Point} start */
function grabbed(start) {
  const handle = turnHandle(view);
  const isTurning = handle && apart(handle, start) < REACH_PIXELS;
  const index = isTurning ? state.selected : placeAt(start);
  const place = state.draft.places[index];
  if (!(place && state.tab === "places" && canMove(place))) return undefined;
  remember();
  update({ selected: index });
  return (/** @type {Point} */ pixel) => {
    const [from, to] = [view.toMetres(start), view.toMetres(pixel)];
    const degrees = Math.round((Math.atan2(to.y - place.y, to.x - place.x) * 180) / Math.PI);
    const there = { x: rounded(place.x + to.x - from.x), y: rounded(place.y + to.y - from.y) };
    changePlace(index, isTurning ? { yaw: (degrees * Math.PI) / 180 } : there);
  };
}
