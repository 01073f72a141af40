// The connection over which news comes, and whether that news is fresh.
/** @import { Link, News } from "./types" */
import { siteOnceSignedIn } from "./api.js";
import { update } from "./state.js";

const STALE_SECONDS = 3; // The server sends each second, and the dispatcher twice as often.
const GIVE_UP_SECONDS = 6;
const RETRY_MS = 1000;
const DRIFT = 1e-3; // Two clocks may run apart by this share.

/** @type {WebSocket | null} */
let socket = null;
let heardAt = 0;
let lag = 0;
let leastDelay = Number.POSITIVE_INFINITY;
/** @type {number | null} */
let silence = null;
let hasBeenLive = false;

// Unlike `performance.now`, this goes on while a tablet sleeps.
const now = () => Date.now() / 1000;

/** When what is shown was last true, in seconds since 1970. */
export let trueAt = 0;

/** @param {boolean} hasFleet */
export function stayConnected(hasFleet) {
  const judge = () => {
    if (socket && Math.abs(now() - heardAt) + lag > GIVE_UP_SECONDS) reconnect(judge);
    update({ link: linkNow(hasFleet) });
  };
  connect(judge);
  setInterval(judge, 250);
  document.addEventListener("visibilitychange", judge);
}

/** @param {boolean} hasFleet @returns {Link} */
function linkNow(hasFleet) {
  const age = Math.abs(now() - heardAt);
  if (!socket || !Number.isFinite(leastDelay) || age > STALE_SECONDS) {
    return hasBeenLive || !socket ? "lost" : "connecting";
  }
  hasBeenLive = true;
  if (age + lag > STALE_SECONDS) return "behind";
  return hasFleet && (silence ?? Number.POSITIVE_INFINITY) > STALE_SECONDS
    ? "no dispatcher"
    : "live";
}

/** @param {() => void} judge */
function connect(judge) {
  const url = new URL("api/live", location.href);
  url.protocol = url.protocol.replace("http", "ws");
  [heardAt, lag, leastDelay] = [now(), 0, Number.POSITIVE_INFINITY];
  socket = new WebSocket(url);
  socket.onmessage = (event) => {
    take(JSON.parse(event.data));
    judge();
  };
  socket.onclose = () => {
    reconnect(judge);
    judge();
  };
}

/** @param {() => void} judge */
function reconnect(judge) {
  if (!socket) return;
  const wasRefused = !Number.isFinite(leastDelay);
  socket.onmessage = socket.onclose = null;
  socket.close();
  socket = null;
  hasBeenLive = true;
  setTimeout(async () => {
    // A socket does not say why it failed, and the token may have changed.
    if (wasRefused) await siteOnceSignedIn().catch(() => {});
    connect(judge);
  }, RETRY_MS);
}

/** News that has queued on a slow network is old, however steadily it arrives.
 * @param {News} news */
function take({ sent, silence: quiet, time: _, ...parts }) {
  const delay = now() - sent;
  leastDelay = Math.min(delay, leastDelay + DRIFT * (now() - heardAt));
  [heardAt, lag, silence] = [now(), delay - leastDelay, quiet];
  trueAt = quiet === null ? 0 : heardAt - lag - quiet;
  update(parts);
}
