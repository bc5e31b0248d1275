// @ts-check
// Tells a frame in words: what happens, the rule, the place in the program, the list of steps.
/// <reference path="run.js" />

const RULE_ZOOM = 1.35;
const ENDINGS = {
  result: "The program succeeds",
  failure: "The program fails",
  error: "The run has stopped",
};

/**
 * @param {Step} step
 * @param {number} number
 */
function describeUndo({ cause, effect, returnsTo }, number) {
  if (!effect) return `${cause} There was no change to take back.`;
  const graph = returnsTo ? `after step ${returnsTo}` : "at the start";
  const steps = returnsTo === number - 2 ? "step is" : "steps are";
  return `${cause} The crossed-out ${steps} taken back: the graph is as it was ${graph}.`;
}

/**
 * @param {Frame} frame
 * @returns {[headline: string, detail: string]}
 */
function describe({ phase, number, step }) {
  if (phase === "start") return ["Start", "The host graph. Press → to take a step."];
  if (!step && !run.cut) return [ENDINGS[run.outcome], run.ending];
  if (!step) {
    const rest = `The run went on, and the graph below is not its result.\n${run.ending}`;
    return [`The trace is cut after ${counted(run.steps.length, "step")}`, rest];
  }
  switch (step.kind) {
    case "apply":
      if (phase === "result") return [`${step.rule} is applied`, `${step.effect}.`];
      return [`${step.rule} matches`, step.effect ? "Press → to apply it." : "It changes nothing."];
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
  byId("detail").classList.toggle("verbatim", phase === "end" || step?.kind === "stop");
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
    Nodes: step?.match?.nodes.map(({ id, name }) => `${id} ↦ ${name}`) ?? [],
    Variables: step?.match?.variables.map(([name, value]) => `${name} = ${value}`) ?? [],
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

/** @param {Frame} frame */
function logEntry({ phase, number, step }) {
  const symbols = {
    apply: "✓",
    miss: "✗",
    stop: "!",
    undo: "↶",
    fail: "✗",
    break: "↳",
    other: "·",
  };
  const bound = phase === "start" ? "host graph" : run.cut ? "cut here" : run.outcome;
  const text = step ? `${symbols[step.kind]} ${step.rule ?? step.kind}` : bound;
  const entry = element("button", text, step?.kind ?? "bound");
  entry.dataset.step = step ? String(number) : "";
  entry.tabIndex = -1;
  entry.onclick = () => seek(allFrames.findIndex((frame) => frame.number === number));
  return entry;
}

const log = allFrames.filter((frame, i) => frame.number !== allFrames[i - 1]?.number).map(logEntry);

/** Marks the current step, and crosses out the changes undone so far. @param {Frame} frame */
function showLog({ number, moment }) {
  let restored = Infinity;
  for (let earlier = run.steps.length; earlier > 0; earlier--) {
    const { effect, kind, returnsTo } = run.steps[earlier - 1];
    log[earlier].classList.toggle("undone", earlier > restored && kind === "apply" && !!effect);
    if (earlier <= moment) restored = Math.min(restored, returnsTo ?? Infinity);
  }
  byId("log").querySelector("[aria-current]")?.removeAttribute("aria-current");
  log[number].setAttribute("aria-current", "step");
  reveal(byId("log"), log[number]);
}
