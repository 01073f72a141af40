// Times, lengths and tasks in words.
/** @import { Plan, Stop } from "./types" */

/** @param {string} text */
export function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.?…]$|^$/.test(text) ? "" : ".");
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} length */
export function metres(length) {
  return `${length.toFixed(length < 1000 ? 1 : 0)} m`;
}

/** @param {number} seconds */
export function duration(seconds) {
  const whole = Math.round(seconds);
  const two = (/** @type {number} */ part) => String(Math.floor(part) % 60).padStart(2, "0");
  const hours = Math.floor(whole / 3600);
  return `${hours ? `${hours}:${two(whole / 60)}` : Math.floor(whole / 60)}:${two(whole)}`;
}

/** In the browser's zone, with the day unless it is today.
 * @param {number} since1970 @param {boolean} [exactly] */
export function clock(since1970, exactly = false) {
  const date = new Date(since1970 * 1000);
  const isToday = date.toDateString() === new Date().toDateString();
  const day = isToday ? "" : `${date.toLocaleDateString([], { day: "numeric", month: "short" })} `;
  return day + date.toTimeString().slice(0, exactly ? 8 : 5);
}

/** By the planner's clock, or from the start if the plan has no clock times.
 * @param {Plan} plan @param {number} seconds @param {boolean} [exactly] */
export function planTime(plan, seconds, exactly = false) {
  if (!plan.start) return duration(seconds);
  const date = new Date(new Date(plan.start).getTime() + Math.round(seconds) * 1000);
  return date.toTimeString().slice(0, exactly ? 8 : 5);
}

/** @param {{ type: string, item: string, source: string, goal: string }} task */
export function taskWords({ type, item, source, goal }) {
  if (type === "move") return `Go to ${goal}`;
  const verb = type === "bring" ? "Bring" : "Distribute";
  return `${verb} ${item || "an item"}${source && ` from ${source}`} to ${goal}`;
}

/** @param {Stop} stop */
export function placeOf(stop) {
  return stop.place || `(${stop.x.toFixed(1)}, ${stop.y.toFixed(1)})`;
}

/** @param {Stop} stop */
export function stopWords(stop) {
  /** @type {Record<string, string>} */
  const deeds = {
    start: "Start at",
    pick_up: `Pick up ${stop.item} at`,
    drop_off: `Hand over ${stop.item} at`,
    visit: "Visit",
    depot: stop.reason === "end" ? "End at" : "Call at the depot,",
    charge: "Charge at",
  };
  return `${deeds[stop.action]} ${placeOf(stop)}`;
}

/** A name as the command language needs it. @param {string} name @param {string[]} keywords */
export function asWord(name, keywords) {
  if (/^[\p{L}\p{N}_][\p{L}\p{N}_-]*$/u.test(name) && !keywords.includes(name.toUpperCase())) {
    return name;
  }
  const pairs = ["''", '""', "“”", "‘’"];
  const pair = pairs.find((quotes) => ![...quotes].some((quote) => name.includes(quote))) ?? "''";
  return pair[0] + name + pair[1];
}

/** @param {(string | false | null | undefined | 0)[]} parts */
export function joined(...parts) {
  return parts.filter(Boolean).join(" · ");
}
