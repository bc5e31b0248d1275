// @ts-check
// Moves between frames by keys, buttons, slider and address, and starts the page.
/// <reference path="host.js" />
/// <reference path="log.js" />

const JUMP = 20;
const PLAY_MILLISECONDS = 700;
/** Browsers allow only so many changes of the address in a while. Beyond that, it waits for a pause. */
const ADDRESS = { changes: 80, withinMilliseconds: 30_000, pauseMilliseconds: 400 };

const slider = /** @type {HTMLInputElement} */ (byId("slider"));

let position = 0;
let player = 0;

/** @param {number} wanted */
function goTo(wanted) {
  position = Math.max(0, Math.min(wanted, allFrames.length - 1));
  slider.value = String(position);
  const frame = allFrames[position];
  showHost(frame);
  showNarration(frame);
  showRule(subjectOf(frame));
  showSource(subjectOf(frame));
  showLog(frame);
  showAddress(frame);
  if (frame.phase === "end") pause();
}

/** @param {number} wanted */
function seek(wanted) {
  pause();
  goTo(wanted);
}

/** @param {number} number */
function seekStep(number) {
  seek(allFrames.findIndex((frame) => frame.number === number));
}

/**
 * The next frame that the filter lets through, or the one before.
 * @param {1 | -1} direction
 */
function neighbour(direction, skipsMisses = false) {
  /** @param {Step} [step] */
  const isPassed = (step) => step && (!isListed(step) || (skipsMisses && step.kind === "miss"));
  let wanted = position + direction;
  while (isPassed(allFrames[wanted]?.step)) wanted += direction;
  return wanted;
}

function pause() {
  clearInterval(player);
  player = 0;
  byId("play").textContent = "Play";
}

function togglePlay() {
  if (player) return pause();
  player = setInterval(() => goTo(neighbour(1)), PLAY_MILLISECONDS);
  byId("play").textContent = "Pause";
  goTo(neighbour(1) % allFrames.length);
}

/** @type {Record<string, () => void>} */
const keys = {
  ArrowRight: () => seek(neighbour(1)),
  ArrowDown: () => seek(neighbour(1, true)),
  ArrowLeft: () => seek(neighbour(-1)),
  ArrowUp: () => seek(neighbour(-1, true)),
  PageDown: () => seek(position + JUMP),
  PageUp: () => seek(position - JUMP),
  Home: () => seek(0),
  End: () => seek(Infinity),
  " ": togglePlay,
  0: fitView,
  f: () => follower.click(),
};

function enableControls() {
  const buttons = {
    first: "Home",
    back: "ArrowLeft",
    play: " ",
    forward: "ArrowRight",
    last: "End",
  };
  for (const [id, key] of Object.entries(buttons)) byId(id).onclick = keys[key];
  slider.max = String(allFrames.length - 1);
  slider.oninput = () => seek(slider.valueAsNumber);
  document.onkeydown = (event) => {
    if (!(event.key in keys) || event.altKey || event.ctrlKey || event.metaKey) return;
    const target = /** @type {Element} */ (event.target);
    if (target.matches("#number") || (event.key === " " && target.matches("button, #follow"))) return;
    event.preventDefault();
    keys[event.key]();
  };
  byId("fit").onclick = fitView;
  window.onhashchange = followLink;
}

/**
 * `#7` after the page's address names step 7, and `#7-applied` its result.
 * @param {Frame} frame
 */
const linkTo = ({ number, phase, step }) =>
  `#${number}${phase === "result" && step?.kind === "apply" ? "-applied" : ""}`;

/** `#pick:50` also names the 50th application of `pick`. */
function followLink() {
  const [rule, ordinal] = location.hash.slice(1).split(":");
  const number = applicationsOf.get(rule)?.[Number(ordinal) - 1];
  seek(allFrames.findIndex((frame) => linkTo(frame) === (number ? `#${number}` : location.hash)));
}

/** @type {number[]} When the address was changed. */
let addressTimes = [];
let addressTimer = 0;

/** @param {Frame} frame */
function showAddress(frame) {
  const write = () => {
    addressTimes.push(Date.now());
    try {
      history.replaceState(null, "", linkTo(frame));
    } catch {
      // A page in a sandbox has no address of its own.
    }
  };
  clearTimeout(addressTimer);
  addressTimes = addressTimes.filter((time) => time > Date.now() - ADDRESS.withinMilliseconds);
  if (addressTimes.length < ADDRESS.changes) write();
  else addressTimer = setTimeout(write, ADDRESS.pauseMilliseconds);
}

function fillPage() {
  document.title = `Trace of ${run.file}`;
  byId("file").textContent = run.file;
  const [first, last] = [shownApplications[0], shownApplications.at(-1)];
  const isAll = shownApplications.length === run.applications;
  const share = `${grouped(shownApplications.length)} of ${counted(run.applications, "application")}`;
  byId("outcome").textContent = [
    `${run.cut ? "Cut after " : ""}${counted(run.steps.length, "step")}`,
    isAll ? "" : share + (last ? `, from ${grouped(first)} to ${grouped(last)}` : ""),
    run.seed ? `seed ${run.seed}` : "",
    run.ending.split("\n")[0],
  ]
    .filter(Boolean)
    .join(" · ");
  byId("outcome").title = byId("outcome").textContent ?? "";
  let line = null;
  for (const piece of pieces) {
    line ??= byId("listing").appendChild(element("li", ""));
    line.append(piece);
    if (piece.textContent?.endsWith("\n")) line = null;
  }
}

fillPage();
fillLog(seekStep);
enableCamera();
enableControls();
followLink();
