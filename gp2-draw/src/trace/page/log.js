// @ts-check
// The list of steps, with a count for each rule, a filter and a jump.
/// <reference path="panels.js" />

const SYMBOLS = { apply: "✓", miss: "✗", stop: "!", undo: "↶", fail: "✗", break: "↳", other: "·" };

const numberField = /** @type {HTMLInputElement} */ (byId("number"));

/** @type {string | null} The only rule whose steps are listed. */
let filter = null;

/** @param {Step} step */
const isListed = (step) => filter === null || step.rule === filter;

/** @param {Frame} frame */
function logEntry({ phase, number, step }) {
  const ending = run.cut ? "cut here" : run.outcome === "endless" ? "↻ and so on" : run.outcome;
  const bound = phase === "end" ? ending : skipped || run.partial ? "start" : "host graph";
  const text = step ? `${SYMBOLS[step.kind]} ${step.rule ?? step.kind}` : bound;
  const entry = element("button", text, step?.kind ?? "bound");
  const isInCycle = !!step && run.cycleAfter !== null && number > run.cycleAfter;
  const ordinal = ordinals[number - 1];
  entry.classList.toggle("cycle", isInCycle);
  entry.dataset.step = step ? String(number) : "";
  entry.dataset.note = [ordinal && `#${ordinal}`, step?.drawn && "drawn", isInCycle && "↻"].filter(Boolean).join(" ");
  entry.title = text;
  entry.tabIndex = -1;
  return entry;
}

/** By the number of the step. */
const log = allFrames.filter((frame, i) => frame.number !== allFrames[i - 1]?.number).map(logEntry);

/** @param {string | null} rule */
function setFilter(rule) {
  filter = rule;
  for (const button of byId("rules").querySelectorAll("button")) {
    button.setAttribute("aria-pressed", String(button.value === rule));
  }
  run.steps.forEach((step, index) => {
    /** @type {HTMLElement} */ (log[index + 1].parentElement).hidden = !isListed(step);
  });
  byId("target").textContent = rule === null ? "Go to step" : `Go to ${rule} #`;
  numberField.max = String(rule === null ? run.steps.length : applicationsOf.get(rule)?.length);
}

/** @param {(number: number) => void} seekStep */
function fillLog(seekStep) {
  log.forEach((entry, number) => {
    entry.onclick = () => seekStep(number);
    byId("log").appendChild(element("li", "")).append(entry);
  });
  for (const [rule, applications] of applicationsOf) {
    const misses = run.steps.filter((step) => step.rule === rule && step.kind === "miss").length;
    const button = Object.assign(document.createElement("button"), { value: rule });
    button.title = `List only the steps of ${rule}, or all again`;
    button.append(
      element("code", rule),
      element("span", `✓${applications.length}`),
      element("span", `✗${misses}`, "miss"),
    );
    button.onclick = () => setFilter(filter === rule ? null : rule);
    byId("rules").appendChild(element("li", "")).append(button);
  }
  // A form would not be sent in a sandbox.
  const jump = () => {
    if (!numberField.value || !numberField.reportValidity()) return;
    const number = numberField.valueAsNumber;
    seekStep(filter === null ? number : (applicationsOf.get(filter)?.[number - 1] ?? 0));
    numberField.blur();
  };
  byId("go").onclick = jump;
  numberField.addEventListener("keydown", ({ key }) => key === "Enter" && jump());
  setFilter(null);
}

/**
 * Marks the current step, and crosses out those that are undone so far.
 * @param {Frame} frame
 */
function showLog({ number }) {
  run.steps.forEach(({ undoneBy }, index) => {
    if (undoneBy) log[index + 1].classList.toggle("undone", undoneBy <= number);
  });
  byId("log").querySelector("[aria-current]")?.removeAttribute("aria-current");
  log[number].setAttribute("aria-current", "step");
  if (log[number].offsetParent) reveal(byId("log"), log[number]);
}
