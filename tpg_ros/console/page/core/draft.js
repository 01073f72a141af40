// The places as they are being edited, and how they differ from the saved ones.
/** @import { Draft, Edits, Place, Site } from "./types" */
import { state, update } from "./state.js";

/** @type {Draft[]} */
let earlier = [];

/** @param {Site} site @param {Edits} [kept] Edits to make again, on a file that has changed. */
export function takeSite(site, kept) {
  const chosen = state.draft.places[state.selected]?.name;
  /** @type {Place[]} */
  const places = site.places
    .filter((place) => !kept?.removed.includes(place.name))
    .map((place) => ({ ...place, was: place.name }));
  for (const { was, ...edit } of kept?.places ?? []) {
    const old = places.find((place) => was && place.was === was);
    if (old) Object.assign(old, edit);
    else places.push(edit);
  }
  const home = places.find((p) => (kept?.home ? p.name === kept.home : p.was === site.home?.name));
  earlier = [];
  const selected = places.findIndex((place) => place.name === chosen);
  update({ site, draft: { places, home: home ?? site.home }, selected, revision: site.revision });
}

/** @returns {Edits} */
export function edits() {
  const { site, draft } = state;
  const saved = new Map(site.places.map((place) => [place.name, place]));
  const kept = new Set(draft.places.map((place) => place.was));
  const isChanged = (/** @type {Place} */ place) => {
    const old = saved.get(place.was ?? "");
    const keys = /** @type {const} */ (["name", "x", "y", "yaw"]);
    return !old || keys.some((key) => old[key] !== place[key]);
  };
  const isNewHome = draft.home !== site.home && draft.home?.was !== (site.home?.name ?? null);
  return {
    places: draft.places
      .filter(isChanged)
      .map(({ name, x, y, yaw, was }) => ({ name, x, y, yaw, was })),
    removed: [...saved.keys()].filter((name) => !kept.has(name)),
    home: (isNewHome && draft.home?.name) || null,
  };
}

export function editCount() {
  const { places, removed, home } = edits();
  return places.length + removed.length + (home ? 1 : 0);
}

/** Call this before a change that Undo should take back. */
export function remember() {
  earlier.push(state.draft);
}

export const canUndo = () => earlier.length > 0;

export function undo() {
  update({ draft: earlier.pop() ?? state.draft, selected: -1 });
}

/** @param {number} index @param {Partial<Place>} changes */
export function changePlace(index, changes) {
  const { places, home } = state.draft;
  const changed = places.map((place, at) => (at === index ? { ...place, ...changes } : place));
  update({
    draft: { places: changed, home: home === places[index] ? (changed[index] ?? null) : home },
  });
}

/** The first place of a site with no home becomes its home. @param {number} x @param {number} y */
export function addPlace(x, y) {
  const { places, home } = state.draft;
  let number = places.length + 1;
  while (places.some((place) => place.name === `place ${number}`)) number += 1;
  const place = { name: `place ${number}`, x: rounded(x), y: rounded(y), yaw: null };
  const isHome = !(home || places.length || state.site.robots.some((robot) => robot.home));
  remember();
  update({
    draft: { places: [...places, place], home: isHome ? place : home },
    selected: places.length,
  });
}

/** @param {number} index */
export function removePlace(index) {
  const { places, home } = state.draft;
  const left = places.filter((_, at) => at !== index);
  const oldHome = left.find((place) => place.was === state.site.home?.name) ?? state.site.home;
  remember();
  update({ draft: { places: left, home: home === places[index] ? oldHome : home }, selected: -1 });
}

/** @param {Place | undefined} place */
export function canMove(place) {
  return state.site.editable && place !== undefined && place.origin !== "dock";
}

/** Where a charger or a robot's home now is, if its place has been moved. @param {Place} place */
export function asEdited(place) {
  return state.draft.places.find((other) => place.name && other.was === place.name) ?? place;
}

/** To a centimetre. @param {number} metres */
export function rounded(metres) {
  return Math.round(metres * 100) / 100;
}
