// @ts-check
// Tells a frame in words: what happens, the rule, the place in the program.
/// <reference path="run.js" />

const RULE_ZOOM = 1.35;
const ENDINGS = {
  result: "The program succeeds",
  failure: "The program fails",
  error: "The run has stopped",
  endless: "Can run for ever",
};

/**
 * @param {Step} step
 * @param {number} number
 */
function describeUndo({ cause, effect, leavesTrace }, number) {
  const undone = run.steps.filter((step) => step.undoneBy === number);
  const first = run.steps.indexOf(undone[0]) + 1;
  const steps = undone.length === 1 ? "step is" : "steps are";
  const taken = undone.length ? `The crossed-out ${steps} taken back` : "Its changes are taken back";
  const result = leavesTrace
    ? ": the graph is as it was some time before this trace starts"
    : run.partial || !first
      ? ""
      : `: the graph is as it was before step ${first}`;
  return `${cause} ${taken}${result}.${effect ? "" : " The graph was the same already."}`;
}

/** @returns {[headline: string, detail: string]} */
function describeStart() {
  if (run.steps.length === 0 && run.partial) {
    return ["No step is traced", `The run made ${counted(run.applications, "application")}, and none was asked for.`];
  }
  const graph = skipped ? `The graph after ${counted(skipped, "application")}.` : "The host graph.";
  return [
    "Start",
    `${run.partial ? "The graph before the first step that is traced." : graph} Press → to take a step.`,
  ];
}

/** @returns {[headline: string, detail: string]} */
function describeEnd() {
  if (run.cut) {
    const rest = `The run went on, and the graph below is not its result.\n${run.ending}`;
    return [`The trace is cut after ${counted(run.steps.length, "step")}`, rest];
  }
  let detail = [run.ending, ...(fatalStep?.why ? [fatalStep.why] : run.reasons)].join("\n");
  if (run.cycleAfter !== null) {
    const then = run.cycleAfter ? `after step ${run.cycleAfter}` : "at its start";
    detail = `The run is where it was ${then}, up to isomorphism, so it can repeat the steps marked ↻ without end.`;
  }
  return [ENDINGS[run.outcome], detail];
}

/**
 * @param {Frame} frame
 * @returns {[headline: string, detail: string]}
 */
function describe({ phase, number, step }) {
  if (!step) return phase === "start" ? describeStart() : describeEnd();
  switch (step.kind) {
    case "apply": {
      const merged = step.isMerged ? " This is the call behind then, at the match that the if has found." : "";
      if (phase === "result") return [`${step.rule} is applied`, `${step.effect}.${merged}`];
      const chance = step.drawn ? `This match was drawn at random${run.seed ? `, with seed ${run.seed}` : ""}. ` : "";
      return [`${step.rule} matches`, chance + (step.effect ? "Press → to apply it." : "It changes nothing.")];
    }
    case "miss":
      return [`${step.rule} has no match`, step.why?.replace(`${step.rule} has no match. `, "") ?? ""];
    case "stop":
      return [`The run stops in ${step.rule}`, run.ending];
    case "undo":
      return ["↶ Undo", describeUndo(step, number)];
    case "fail":
      return ["fail", "This command always fails."];
    case "break":
      return ["break", "The loop ends, and keeps what it has done."];
    default:
      return [`Step ${number}`, step.effect];
  }
}

/** @param {Frame} frame */
function showNarration(frame) {
  const { phase, number, step } = frame;
  [byId("headline").textContent, byId("detail").textContent] = describe(frame);
  byId("narration").className = step?.kind ?? (phase === "end" && !run.cut ? run.outcome : phase);
  byId("detail").classList.toggle("verbatim", run.outcome === "error" && (phase === "end" || step?.kind === "stop"));
  byId("application").textContent = step?.kind === "apply" ? `application ${step.application} of the run` : "";
  const place = step ? `Step ${number} of` : phase === "start" ? "Before step 1 of" : "After step";
  byId("counter").textContent = `${place} ${run.steps.length}`;
}

/** @param {Step} [step] */
function showRule(step) {
  const rule = step?.rule ? run.rules[step.rule] : undefined;
  byId("rule").innerHTML = rule?.picture ?? "No rule is called here.";
  const picture = byId("rule").querySelector("svg");
  // This replaces the style with which a picture fits a whole window.
  picture?.setAttribute("style", `width: ${picture.width.baseVal.value * RULE_ZOOM}px`);
  const rows = {
    [step?.kind === "miss" ? "Nearest" : "Nodes"]: step?.place.nodes.map(({ id, name }) => `${id} ↦ ${name}`) ?? [],
    Variables: step?.place.variables.map(([name, value]) => `${name} = ${value}`) ?? [],
  };
  byId("bindings").replaceChildren();
  for (const [title, entries] of Object.entries(rows)) {
    if (entries.length === 0) continue;
    const values = element("dd", "");
    values.append(...entries.map((entry) => element("code", entry)));
    byId("bindings").append(element("dt", title), values);
  }
}

/**
 * Scrolls `pane` alone, and only if it must.
 * @param {HTMLElement} pane
 * @param {HTMLElement | undefined} target
 */
function reveal(pane, target) {
  if (!target) return;
  const down = target.offsetTop - pane.scrollTop;
  if (down < 0 || down > pane.clientHeight - 40) pane.scrollTop += down - pane.clientHeight / 3;
}

const pieces = run.listing.map(([text, className]) => element("span", text, className));

/** @param {Step} [step] */
function showSource(step) {
  for (const piece of byId("listing").querySelectorAll(".call, .declaration")) {
    piece.classList.remove("call", "undo", "declaration");
  }
  byId("line").textContent = step ? `· line ${step.line}` : "";
  if (!step) return;
  const declaration = pieces.slice(...(run.rules[step.rule ?? ""]?.text ?? [0, 0]));
  for (const piece of declaration) piece.classList.add("declaration");
  for (const piece of pieces.slice(...step.call)) {
    piece.classList.add("call");
    piece.classList.toggle("undo", step.kind === "undo");
  }
  reveal(byId("listing"), pieces[step.call[0]]);
}
