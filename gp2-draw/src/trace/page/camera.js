// @ts-check
// Which part of the graph is in view: the reader zooms and pans, and the view follows the steps.
/// <reference path="run.js" />

/** Pixels for each unit of the picture. From this scale on, labels can be read. */
const LEGIBLE = 0.6;
/** The scale at which a step is shown if the graph is too large for the window. */
const CLOSE = 0.85;
/** A small graph is not blown up beyond this. */
const LARGEST = 1.7;
/** Pixels that are kept free around what is to be seen. */
const PADDING = 24;

const graph = /** @type {SVGSVGElement} */ (document.querySelector("#graph"));
const follower = /** @type {HTMLInputElement} */ (byId("follow"));

/** The centre of the view, and its scale. */
let view = { x: 0, y: 0, scale: 1 };
/** Whether the reader has chosen that scale, so that following only pans. */
let isZoomedByHand = false;
/** @type {GraphAnimation["chapters"][number] | undefined} */
let chapter;

/** @param {typeof view} wanted */
function setView(wanted) {
  view = wanted;
  const room = graph.getBoundingClientRect();
  const [width, height] = [room.width, room.height].map((pixels) => Math.max(pixels, 1) / view.scale);
  graph.setAttribute("viewBox", `${view.x - width / 2} ${view.y - height / 2} ${width} ${height}`);
  graph.classList.toggle("far", view.scale < 0.5);
}

/**
 * The box around all that is in these groups, unless they are empty.
 * @param {string[]} ids
 * @returns {Extent | undefined}
 */
function extentOf(...ids) {
  const groups = ids.map((id) => /** @type {SVGGElement} */ (graph.getElementById(id)));
  const boxes = groups.filter((group) => group.childElementCount).map((group) => group.getBBox());
  if (boxes.length === 0) return undefined;
  const [left, top] = [Math.min(...boxes.map((it) => it.x)), Math.min(...boxes.map((it) => it.y))];
  const right = Math.max(...boxes.map((it) => it.x + it.width));
  return [left, top, right - left, Math.max(...boxes.map((it) => it.y + it.height)) - top];
}

/**
 * The closest view that shows all of a box.
 * @param {Extent} extent
 */
function viewOf([left, top, width, height], largest = LARGEST) {
  const room = graph.getBoundingClientRect();
  /** @type {(pixels: number, units: number) => number} */
  const fit = (pixels, units) => Math.max(pixels - 2 * PADDING, 1) / Math.max(units, 1);
  const scale = Math.min(fit(room.width, width), fit(room.height, height), largest);
  return { x: left + width / 2, y: top + height / 2, scale };
}

/** @param {Extent} extent */
function isInView([left, top, width, height]) {
  const box = graph.viewBox.baseVal;
  return left >= box.x && top >= box.y && left + width <= box.x + box.width && top + height <= box.y + box.height;
}

/** Shows the whole graph as it is now. */
function fitView() {
  const extent = extentOf("nodes", "edges", "removed");
  if (extent) setView(viewOf(extent));
  isZoomedByHand = false;
}

/**
 * Brings into view what is highlighted, and moves no more than it must.
 * @param {number} moment
 */
function followFrame(moment) {
  const present = animation.chapters.findLast(({ first }) => first <= moment);
  if (!present) return;
  const isNewLayout = present !== chapter;
  chapter = present;
  if (!isNewLayout && !follower.checked) return setView(view);
  const lasting = viewOf(chapter.extent);
  const whole = extentOf("nodes", "edges", "removed", "tags") ?? chapter.extent;
  const step = follower.checked ? extentOf("halos", "removed", "tags") : undefined;
  if (isNewLayout && !(isZoomedByHand && step)) {
    isZoomedByHand = false;
    view = viewOf(whole);
  }
  setView(view);
  if (isZoomedByHand) {
    if (step && !isInView(step)) setView(viewOf(step, view.scale));
  } else if (chapter.isOfScenes && lasting.scale < CLOSE && viewOf(whole).scale >= LEGIBLE) {
    // A scene fills only a part of its layout.
    if (view.scale < CLOSE || !isInView(whole)) setView(viewOf(whole, 1));
  } else if (lasting.scale >= LEGIBLE) {
    // Every graph of this layout fits, so nothing ever needs to move.
    setView(lasting);
  } else if (viewOf(whole).scale >= LEGIBLE) {
    if (view.scale < LEGIBLE || !isInView(whole)) setView(viewOf(whole, 1));
  } else if (!step) {
    if (moment === 0 || moment === animation.diffs.length - 1) setView(viewOf(whole));
  } else if (view.scale < LEGIBLE || !isInView(step)) {
    setView(viewOf(step, CLOSE));
  }
}

/** @param {WheelEvent} event */
function turnWheel(event) {
  event.preventDefault();
  const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 32;
  const [across, down] = [event.deltaX * unit, event.deltaY * unit];
  if (Math.abs(across) > Math.abs(down)) return setView({ ...view, x: view.x + across / view.scale });
  const toGraph = graph.getScreenCTM()?.inverse() ?? new DOMMatrix();
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toGraph);
  const scale = Math.min(Math.max(view.scale * 2 ** (-Math.max(-150, Math.min(down, 150)) / 400), 0.002), 20);
  const factor = view.scale / scale;
  setView({ x: x + (view.x - x) * factor, y: y + (view.y - y) * factor, scale });
  isZoomedByHand = true;
}

function enableCamera() {
  graph.addEventListener("wheel", turnWheel, { passive: false });
  /** @type {[number, number]} */
  let held = [0, 0];
  graph.addEventListener("pointerdown", ({ clientX, clientY }) => (held = [clientX, clientY]));
  graph.addEventListener("pointermove", ({ buttons, clientX, clientY }) => {
    const [across, down] = [clientX - held[0], clientY - held[1]].map((pixels) => pixels / view.scale);
    held = [clientX, clientY];
    if (buttons === 1) setView({ ...view, x: view.x - across, y: view.y - down });
  });
  const refresh = () => followFrame(shownMoment);
  follower.onchange = refresh;
  new ResizeObserver(refresh).observe(/** @type {Element} */ (graph.parentElement));
}

/** The moment whose graph is on show. */
let shownMoment = -1;
