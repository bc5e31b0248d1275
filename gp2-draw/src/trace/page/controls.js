// @ts-check
// Moves between frames by keys, buttons, slider and address, and starts the page.
/// <reference path="host.js" />
/// <reference path="panels.js" />

const JUMP = 20;
const PLAY_MILLISECONDS = 700;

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
  // A run that ends badly keeps pointing at where it did.
  const endsBadly = frame.phase === "end" && !run.cut && run.outcome !== "result";
  const step = endsBadly ? run.steps.at(-1) : frame.step;
  showRule(step);
  showSource(step);
  showLog(frame);
  if (frame.phase === "end") pause();
}

/** @param {number} wanted */
function seek(wanted) {
  pause();
  goTo(wanted);
}

/** @param {1 | -1} direction */
function skipMisses(direction) {
  let wanted = position + direction;
  while (allFrames[wanted]?.step?.kind === "miss") wanted += direction;
  seek(wanted);
}

function pause() {
  clearInterval(player);
  player = 0;
  byId("play").textContent = "Play";
}

function togglePlay() {
  if (player) return pause();
  player = setInterval(() => goTo(position + 1), PLAY_MILLISECONDS);
  byId("play").textContent = "Pause";
  goTo((position + 1) % allFrames.length);
}

/** @type {Record<string, () => void>} */
const keys = {
  ArrowRight: () => seek(position + 1),
  ArrowDown: () => skipMisses(1),
  ArrowLeft: () => seek(position - 1),
  ArrowUp: () => skipMisses(-1),
  PageDown: () => seek(position + JUMP),
  PageUp: () => seek(position - JUMP),
  Home: () => seek(0),
  End: () => seek(Infinity),
  " ": togglePlay,
  0: fitView,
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
    event.preventDefault();
    keys[event.key]();
  };
  window.onhashchange = followLink;
}

/** `#7` after the page's address names step 7. */
function followLink() {
  seek(allFrames.findIndex((frame) => `#${frame.number}` === location.hash));
}

function fillPage() {
  document.title = `Trace of ${run.file}`;
  byId("file").textContent = run.file;
  const length = `${run.cut ? "Cut after " : ""}${counted(run.steps.length, "step")}`;
  byId("outcome").textContent = `${length} · ${run.ending.split("\n")[0]}`;
  byId("notice").textContent =
    `The picture stays at step ${animation.diffs.length - 1}: ${animation.tooLarge}. The steps go on without it.`;
  let line = null;
  for (const piece of pieces) {
    line ??= byId("listing").appendChild(element("li", ""));
    line.append(piece);
    if (piece.textContent?.endsWith("\n")) line = null;
  }
  for (const entry of log) byId("log").appendChild(element("li", "")).append(entry);
}

fillPage();
fitView();
enableZoom();
enableControls();
followLink();
