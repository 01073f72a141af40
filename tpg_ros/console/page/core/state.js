// All that the page knows. A part is replaced and never changed, so that watchers can tell.
/** @import { State } from "./types" */

/** @type {State} */
export const state = {
  site: /** @type {any} */ (null), // Nothing runs until the site has come.
  draft: { places: [], home: null },
  selected: -1,
  findings: [],
  revision: "",
  tab: "",
  tasks: [],
  source: "",
  plan: null,
  time: 0,
  link: "connecting",
  message: "",
  robots: [],
  jobs: [],
  prompts: [],
};

/** @type {[(keyof State)[], () => void][]} */
const watchers = [];

/** @param {Partial<State>} changes */
export function update(changes) {
  const keys = /** @type {(keyof State)[]} */ (Object.keys(changes));
  const changed = keys.filter((key) => changes[key] !== state[key]);
  Object.assign(state, changes);
  for (const [watched, react] of watchers) {
    if (watched.some((key) => changed.includes(key))) react();
  }
}

/** React now, and after each change of these parts.
 * @param {(keyof State)[]} keys @param {() => void} react */
export function watch(keys, react) {
  watchers.push([keys, react]);
  react();
}
