// @ts-check
// The recorded run, as frames. A rule that changes the graph takes two: its match and its result.
// Only `svg` and `picture` strings are markup; all other data is set as text.

/**
 * @typedef {[first: number, end: number]} Pieces A run of pieces of the listing.
 * @typedef {[x: number, y: number, side: -1 | 0 | 1]} Spot Beside a node: left, neither or right.
 *
 * @typedef {object} Match
 * @property {{id: string, key: number, name: string}[]} nodes
 * @property {number[]} edges Their keys.
 * @property {[name: string, value: string][]} variables
 *
 * @typedef {object} Step
 * @property {"apply" | "miss" | "stop" | "undo" | "fail" | "break" | "other"} kind
 * @property {string | null} rule
 * @property {Match | null} match
 * @property {string | null} why For a miss, what keeps the rule from matching.
 * @property {string} effect What changed, in words. Empty if nothing did.
 * @property {number | null} returnsTo For an undo, the step whose graph it restores.
 * @property {string | null} cause Why an undo happens.
 * @property {Pieces} call
 * @property {number} line
 *
 * @typedef {object} GraphAnimation
 * @property {[left: number, top: number, width: number, height: number]} extent
 * @property {[key: number, svg: string, tag?: Spot][]} states Each state of each node and edge.
 * @property {[going: number[], coming: number[]][]} diffs The states of the start and of each step.
 * @property {string | null} tooLarge Why there are no diffs for the last steps.
 *
 * @typedef {object} Run
 * @property {string} file
 * @property {[text: string, className: string][]} listing
 * @property {Record<string, {picture: string, text: Pieces}>} rules
 * @property {Step[]} steps
 * @property {GraphAnimation} animation
 * @property {boolean} cut Whether the run went on after the last step.
 * @property {string} ending
 * @property {"result" | "failure" | "error"} outcome
 *
 * @typedef {object} Frame
 * @property {"start" | "match" | "result" | "end"} phase
 * @property {number} number Of its step, from 1. The start and the end have the numbers around them.
 * @property {number} moment How many steps have acted on the graph that it shows.
 * @property {Step} [step]
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} tag
 * @param {string} text
 */
const element = (tag, text, className = "") =>
  Object.assign(document.createElement(tag), { textContent: text, className });

/**
 * @param {number} count
 * @param {string} noun
 */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @type {Run} */
const run = JSON.parse(byId("data").textContent ?? "");
const { animation } = run;

/** @type {Frame[]} */
const allFrames = [{ phase: "start", number: 0, moment: 0 }];
run.steps.forEach((step, index) => {
  const number = index + 1;
  if (step.match) allFrames.push({ phase: "match", number, moment: index, step });
  if (step.effect || !step.match) allFrames.push({ phase: "result", number, moment: number, step });
});
allFrames.push({ phase: "end", number: run.steps.length + 1, moment: run.steps.length });
