// What seldom changes: the map, its lanes, the tours and the places.
/** @import { Place, Plan } from "../core/types" */
/** @import { Pen } from "./pen.js" */
/** @import { View } from "./view.js" */
import { asEdited } from "../core/draft.js";
import { state } from "../core/state.js";
import { DASHES, ICONS } from "./pen.js";

const MOST_NUMBERED = 60;

/** @param {Pen} pen @param {View} view @param {HTMLImageElement} picture */
export function drawGround(pen, view, picture) {
  const plan = state.tab === "plan" && state.plan;
  if (state.site.map) drawPicture(pen, view, picture);
  else drawGrid(pen, view);
  drawLanes(pen, view);
  if (plan) drawTours(pen, view, plan);
  drawPlaces(pen, view);
  if (plan) drawStops(pen, view, plan);
  for (const place of state.draft.places) {
    if (view.shows(view.toPixels(place))) pen.label(view.toPixels(place), place.name);
  }
  if (state.tab === "places") drawFindings(pen, view);
}

/** @param {Pen} pen @param {View} view @param {HTMLImageElement} picture */
function drawPicture(pen, view, picture) {
  if (!(state.site.map && picture.complete && picture.naturalWidth)) return;
  const [left, right, bottom, top] = state.site.map.extent;
  const { x, y } = view.toPixels({ x: left, y: top });
  const width = (right - left) * view.scale;
  pen.context.imageSmoothingEnabled = width < 1.5 * picture.naturalWidth;
  pen.context.drawImage(picture, x, y, width, (top - bottom) * view.scale);
}

/** @param {Pen} pen @param {View} view */
function drawGrid(pen, view) {
  const step = view.scale * 10 ** Math.ceil(Math.log10(20 / view.scale));
  const origin = view.toPixels({ x: 0, y: 0 });
  const lines = [];
  for (let x = origin.x % step; x < view.width; x += step) {
    lines.push([0, view.height].map((y) => ({ x, y })));
  }
  for (let y = origin.y % step; y < view.height; y += step) {
    lines.push([0, view.width].map((x) => ({ x, y })));
  }
  pen.lines(lines, pen.colours.lane, 0.4);
}

/** Only a one-way lane has an arrow. @param {Pen} pen @param {View} view */
function drawLanes(pen, view) {
  const lines = [];
  for (const [x0, y0, x1, y1, isOneWay] of state.site.lanes) {
    lines.push([view.toPixels({ x: x0, y: y0 }), view.toPixels({ x: x1, y: y1 })]);
    if (isOneWay && Math.hypot(x1 - x0, y1 - y0) * view.scale > 16) {
      const middle = view.toPixels({ x: (x0 + x1) / 2, y: (y0 + y1) / 2 });
      pen.arrow(middle, Math.atan2(y1 - y0, x1 - x0), 0, pen.colours.lane);
    }
  }
  pen.lines(lines, pen.colours.lane, 1.5);
}

/** @param {Pen} pen @param {View} view @param {Plan} plan */
function drawTours(pen, view, plan) {
  for (const [number, tour] of plan.tours.entries()) {
    const lines = tour.paths.map((path) => path.map(([x, y]) => view.toPixels({ x, y })));
    const seen = lines.filter((line) => line.some((pixel) => view.shows(pixel)) || line.length < 9);
    const width = tour.paths.length > MOST_NUMBERED ? 1.5 : 2.5;
    pen.lines(seen, tour.colour, width, DASHES[number % DASHES.length]);
  }
}

/** Each place of work has the numbers of its stops below it.
 * @param {Pen} pen @param {View} view @param {Plan} plan */
function drawStops(pen, view, plan) {
  const isFew = plan.tours.every((tour) => tour.waypoints.length <= MOST_NUMBERED);
  /** @type {Map<string, { x: number, y: number, numbers: string[] }>} */
  const spots = new Map();
  for (const tour of plan.tours) {
    for (const [number, stop] of tour.waypoints.entries()) {
      const at = view.toPixels(stop);
      if (!(stop.task_id && view.shows(at))) continue;
      pen.disc(at, isFew ? 6 : 3.5, tour.colour, pen.colours.card, isFew ? 2 : 1);
      const spot = spots.get(`${stop.x} ${stop.y}`) ?? { ...at, numbers: [] };
      spot.numbers.push(`${tour.robot?.[0]?.toUpperCase() ?? ""}${number}`);
      spots.set(`${stop.x} ${stop.y}`, spot);
    }
  }
  for (const { x, y, numbers } of isFew ? spots.values() : []) {
    pen.label({ x, y: y + 18 }, numbers.join(", "), 0, "400 12px");
  }
}

/** @param {Pen} pen @param {View} view */
function drawPlaces(pen, view) {
  const { site, draft } = state;
  const homes = [draft.home, ...site.robots.map(({ home }) => home && asEdited(home))];
  /** @param {Place | null} place @param {number} radius */
  const mark = (place, radius) => {
    const at = place && view.toPixels(place);
    if (!(at && view.shows(at))) return undefined;
    if (place.yaw !== null) pen.arrow(at, place.yaw, radius + 4, pen.colours.muted);
    pen.claim(at, radius);
    return at;
  };
  for (const at of draft.places.map((place) => mark(place, 6))) {
    if (at) pen.disc(at, 5, pen.colours.card, pen.colours.muted, 2.5);
  }
  for (const at of site.chargers.map((place) => mark(asEdited(place), 10))) {
    if (at) pen.icon(at, ICONS.charger, pen.colours.good);
  }
  for (const at of homes.map((place) => mark(place, 10))) {
    if (at) pen.icon(at, ICONS.home, pen.colours.ink);
  }
}

/** @param {Pen} pen @param {View} view */
function drawFindings(pen, view) {
  for (const { x, y, level } of state.findings) {
    if (x === undefined || y === undefined) continue;
    const at = view.toPixels({ x, y });
    if (level === "error") pen.disc(at, 10, pen.colours.bad, pen.colours.card);
    else pen.arrow(at, Math.PI / 2, -1, pen.colours.warn, 13);
    pen.text(at, level === "error" ? "×" : "!", pen.colours.card, "700 14px");
  }
}
