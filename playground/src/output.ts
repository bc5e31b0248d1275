// What the output pane shows after a run or an exploration.

import { type Child, button, counted, element } from "./dom";
import { graphView, sizeOf } from "./pictures";
import type { Ending, Findings, Goal, Result } from "./protocol";

/** Laying out more text would freeze the page. */
const MOST_CHARACTERS = 50_000;

const FORMATS = { host: "GP 2 text", dot: "DOT", graphml: "GraphML", json: "JSON", svg: "SVG", tikz: "TikZ" };

/** What the buttons in the pane do. */
export interface Actions {
  save(graph: string, format: string): void;
  useAsHost(graph: string): void;
  trace(goal?: Goal): void;
}

export interface Output {
  tone: "good" | "bad" | "plain";
  headline: string;
  body: Child[];
}

export function errorOutput(headline: string, message: string): Output {
  return { tone: "bad", headline, body: [element("pre", {}, message)] };
}

export function runOutput(ending: Ending, actions: Actions): Output {
  if ("graph" in ending) {
    const { graph } = ending;
    const body = [graphView(graph, "The result"), tools(graph, actions), textOf(graph)];
    return { tone: "good", headline: `Result: ${sizeOf(graph)}`, body };
  }
  const output =
    "failure" in ending
      ? errorOutput("The program failed", [ending.failure, ...ending.reasons].join("\n\n"))
      : errorOutput("The run stopped with an error", ending.error);
  output.body.push(element("p", { className: "tools" }, steps(actions)));
  return output;
}

export function exploreOutput(found: Findings, actions: Actions): Output {
  const finding = (text: string, goal: Goal) => element("p", { className: "tools" }, text, steps(actions, goal));
  const result = (graph: Result, position: number) => {
    const name = `Result ${position + 1}`;
    const row = tools(graph, actions);
    row.prepend(steps(actions, { result: position }));
    return element("section", {}, element("h3", {}, `${name}: ${sizeOf(graph)}`), graphView(graph, name), row);
  };
  const isComplete = found.stoppedBy === null;
  const isSafe = !found.canFail && !found.canDiverge && found.error === null;
  const body = [
    !isComplete && element("p", { className: "caution" }, `There may be more: ${found.stoppedBy ?? ""}.`),
    isComplete && isSafe && element("p", {}, "No run fails, raises an error or goes on for ever."),
    found.canFail && finding("A run can fail.", "failure"),
    found.canDiverge && finding("A run can go on for ever.", "divergence"),
    found.error !== null && finding("A run can raise an error.", "error"),
    found.error !== null && element("pre", {}, found.error),
    ...found.results.map(result),
    found.count > found.results.length &&
      element("p", { className: "quiet" }, `Only the first ${found.results.length} are shown.`),
  ];
  const headline = `${counted(found.count, "result")}${isComplete ? "" : " so far"} in ${counted(found.states, "state")}`;
  return { tone: isComplete && isSafe ? "good" : "plain", headline, body };
}

function steps(actions: Actions, goal?: Goal): HTMLElement {
  return button("Show the steps", () => {
    actions.trace(goal);
  });
}

function tools({ text }: Result, actions: Actions): HTMLElement {
  const options = Object.entries(FORMATS).map(([value, name]) => element("option", { value }, name));
  const format = element("select", { className: "small", ariaLabel: "The format to save in" }, ...options);
  const save = button("Save as", () => {
    actions.save(text, format.value);
  });
  const reuse = button("Use as the host", () => {
    actions.useAsHost(text);
  });
  return element("p", { className: "tools" }, reuse, save, format);
}

function textOf({ text }: Result): HTMLElement {
  const isCut = text.length > MOST_CHARACTERS;
  const shown = isCut ? `${text.slice(0, MOST_CHARACTERS)}…\n\nSave the result to see all of it.` : text;
  return element("pre", { className: "text" }, shown);
}
