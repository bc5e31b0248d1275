// @ts-check
// The recorded run, as frames. A rule that changes the graph takes two: its match and its result.
// Only `svg` and `picture` strings are markup; all other data is set as text.

/**
 * @typedef {[first: number, end: number]} Pieces A run of pieces of the listing.
 * @typedef {[x: number, y: number, side: -1 | 0 | 1]} Spot Beside a node: left, neither or right.
 * @typedef {[left: number, top: number, width: number, height: number]} Extent
 *
 * @typedef {object} Place A match, or the nearest miss.
 * @property {{id: string, key: number, name: string}[]} nodes
 * @property {number[]} edges Their keys.
 * @property {[name: string, value: string][]} variables
 *
 * @typedef {object} Excerpt What is left out where only the surroundings of a step are shown.
 * @property {number} nodes Those of the whole graph after the step.
 * @property {number} edges
 * @property {[key: number, edges: number][]} further The nodes that have edges that are not shown.
 *
 * @typedef {object} Step
 * @property {"apply" | "miss" | "stop" | "undo" | "fail" | "break" | "other"} kind
 * @property {string | null} rule
 * @property {number} application How many the run has made by its end.
 * @property {boolean} drawn Whether a draw has called the rule.
 * @property {boolean} isMerged Whether it is both calls of `if r then r`.
 * @property {Place} place
 * @property {string | null} why For a miss, what keeps the rule from matching.
 * @property {string} effect What changed, in words. Empty if nothing did.
 * @property {number | null} undoneBy The step that takes it back.
 * @property {boolean} leavesTrace Whether it is an undo that goes back to before the first step.
 * @property {string | null} cause Why an undo happens.
 * @property {[before: number, after: number]} moments
 * @property {Excerpt | null} excerpt
 * @property {Pieces} call
 * @property {number} line
 *
 * @typedef {object} GraphAnimation
 * @property {[key: number, svg: string, tag?: Spot][]} states Each state of each node and edge.
 * @property {[going: number[], coming: number[]][]} diffs The states by which each moment differs.
 * @property {{first: number, extent: Extent, isOfScenes: boolean}[]} chapters The moments from `first` on
 *   share a layout. They are whole graphs, or else the surroundings of steps.
 *
 * @typedef {object} Run
 * @property {string} file
 * @property {[text: string, className: string][]} listing
 * @property {Record<string, {picture: string, text: Pieces}>} rules
 * @property {Step[]} steps
 * @property {GraphAnimation} animation
 * @property {boolean} cut Whether the run went on after the last step.
 * @property {boolean} partial Whether the graph is known only around each step.
 * @property {number} applications Those of the whole run.
 * @property {string | null} seed
 * @property {string} ending
 * @property {"result" | "failure" | "error" | "endless"} outcome
 * @property {string[]} reasons Why the rules that failed the run had no match.
 * @property {number | null} cycleAfter The steps after this one can be repeated for ever.
 *
 * @typedef {object} Frame
 * @property {"start" | "match" | "result" | "end"} phase
 * @property {number} number Of its step, from 1. The start and the end have the numbers around them.
 * @property {number} moment The graph that it shows.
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

/** @param {number} count */
const grouped = (count) => count.toLocaleString("en");

/**
 * @param {number} count
 * @param {string} noun
 */
const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @type {Run} */
const run = JSON.parse(byId("data").textContent ?? "");
const { animation } = run;

/** @type {Frame[]} */
const allFrames = [{ phase: "start", number: 0, moment: 0 }];
run.steps.forEach((step, index) => {
  const [number, [before, after]] = [index + 1, step.moments];
  const hasMatch = step.kind === "apply" || step.kind === "stop";
  if (hasMatch) allFrames.push({ phase: "match", number, moment: before, step });
  if (step.effect || !hasMatch) allFrames.push({ phase: "result", number, moment: after, step });
});
allFrames.push({ phase: "end", number: run.steps.length + 1, moment: animation.diffs.length - 1 });

/** @type {Map<string, number[]>} The numbers of the steps that apply each rule. */
const applicationsOf = new Map(Object.keys(run.rules).map((rule) => [rule, []]));
/** For each step that applies a rule, how many have applied that rule so far. */
const ordinals = run.steps.map(({ kind, rule }, index) =>
  kind === "apply" ? applicationsOf.get(rule ?? "")?.push(index + 1) : undefined,
);

const shownApplications = run.steps.filter(({ kind }) => kind === "apply").map((step) => step.application);
/** How many applications come before the first step. */
const skipped = run.steps.length ? run.steps[0].application - Number(run.steps[0].kind === "apply") : 0;

/** The step at which the run has ended badly, if the trace has that. */
const fatalStep = (() => {
  const last = run.steps.at(-1);
  if (run.cut || !last || last.application !== run.applications) return undefined;
  if (run.outcome === "error") return last.kind === "stop" ? last : undefined;
  if (run.outcome !== "failure") return undefined;
  const name = last.rule?.split(".").at(-1);
  return last.kind === "fail" || (last.kind === "miss" && run.ending.includes(` ${name} `)) ? last : undefined;
})();

/**
 * The step that a frame is about. A run that ends badly keeps pointing at where it did.
 * @param {Frame} frame
 */
const subjectOf = (frame) => (frame.phase === "end" ? fatalStep : frame.step);
