// Requests to the console's server.
import { h } from "./dom.js";
import { ask } from "./notices.js";

const PATIENCE_MS = 30_000;

export class Refusal extends Error {
  /** @param {number} status @param {{ error: string, begin?: number, end?: number }} reply */
  constructor(status, reply) {
    super(reply.error);
    this.status = status;
    this.reply = reply;
  }
}

/** @param {string} path @param {RequestInit} options */
async function request(path, options) {
  const signal = options.signal ?? AbortSignal.timeout(PATIENCE_MS);
  const response = await fetch(`api/${path}`, { ...options, signal }).catch((error) => {
    throw options.signal?.aborted ? error : new Error("the console did not answer; try again");
  });
  if (response.ok) return response;
  const reply = await response.json().catch(() => ({ error: `error ${response.status}` }));
  throw new Refusal(response.status, reply);
}

/** With no body, this is a GET.
 * @param {string} path @param {object} [body] @param {RequestInit} [more] */
export async function call(path, body, more = {}) {
  const content = body instanceof Blob ? body : JSON.stringify(body);
  return (await request(path, body ? { method: "POST", body: content, ...more } : more)).json();
}

/** Yield each line of the reply as it comes.
 * @param {string} path @param {object} body @param {AbortSignal} signal */
export async function* lines(path, body, signal) {
  const response = await request(path, { method: "POST", body: JSON.stringify(body), signal });
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const whole = (rest + chunk.value).split("\n");
    rest = whole.pop() ?? "";
    for (const line of whole) yield JSON.parse(line);
  }
}

/** Return the site, and ask for the token first if the server wants one. */
export async function siteOnceSignedIn() {
  let note = "Whoever set this console up has its token.";
  for (;;) {
    try {
      return await call("site");
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 401)) throw error;
    }
    const input = h("input", { type: "password", autocomplete: "current-password" });
    await ask("Sign in", h("div", {}, h("p", {}, note), h("label", {}, "Token", input)), [
      "Sign in",
    ]);
    await call("login", { token: input.value }).catch(() => {
      note = "That did not work. Try again.";
    });
  }
}
