// What may come next in a command. The server's parser has the last word.
import { asWord } from "../core/words.js";

const TOKEN = /"[^"]*"?|'[^']*'?|“[^”]*”?|\([^)]*\)?|[^\s,]+/g;
const VERBS = ["BRING", "DISTRIBUTE", "MOVE"];
const OPTIONS = ["AND", "BY", "NOT BEFORE", "PRIORITY", "AS", "AFTER", "WAIT", "LOAD"];
const TAKES_A_VALUE = ["BY", "BEFORE", "PRIORITY", "AS", "WAIT", "LOAD", "PLEASE"];
const MOST = 8;

/** @typedef {Record<"places" | "items" | "robots" | "skills" | "ids" | "keywords", string[]>} Known */

/** Return the choices, and where the word that they would replace begins.
 * @param {string} typed The command up to the caret. @param {Known} known */
export function completions(typed, known) {
  const tokens = [...typed.matchAll(TOKEN)];
  const last = tokens.at(-1);
  const begun = last && last.index + last[0].length === typed.length ? tokens.pop() : undefined;
  const words = tokens.map(([text]) => text.toUpperCase());
  const bare = (/** @type {string} */ text) => text.replace(/^['"“]/, "").toLowerCase();
  const start = bare(begun?.[0] ?? "");
  const choices = expected(words.slice(words.lastIndexOf("AND") + 1), known).filter(
    (choice) => bare(choice).startsWith(start) || bare(choice).includes(` ${start}`),
  );
  const isComplete = choices.length === 1 && bare(choices[0] ?? "") === start;
  return { from: begun?.index ?? typed.length, choices: isComplete ? [] : choices.slice(0, MOST) };
}

/** @param {string[]} clause @param {Known} known */
function expected(clause, known) {
  const [verb = "", previous = ""] = [clause[0], clause.at(-1)];
  /** @type {Record<string, string[]>} */
  const names = {
    FROM: known.places,
    TO: known.places,
    BRING: known.items,
    DISTRIBUTE: known.items,
    AFTER: known.ids,
    ROBOT: known.robots,
    NEEDS: known.skills,
  };
  if (!VERBS.includes(verb)) return verb ? [] : VERBS;
  if (previous in names) return (names[previous] ?? []).map((name) => asWord(name, known.keywords));
  if (previous === "NOT") return ["BEFORE"];
  if (TAKES_A_VALUE.includes(previous)) return [];
  if (verb === "MOVE" ? clause.length === 1 : !clause.includes("TO")) {
    return verb === "BRING" && !clause.includes("FROM") ? ["FROM", "TO"] : ["TO"];
  }
  return [...OPTIONS, ...(known.robots.length ? ["ROBOT", "NEEDS"] : [])];
}
