// @ts-check
// Shows the host graph of a frame with its highlights, and lets the reader zoom and pan.
/// <reference path="run.js" />

const SVG = "http://www.w3.org/2000/svg";
const TAG_COLUMN_WIDTH = 6;

/** @type {Map<number, SVGGElement>} The element on show for each key. */
const shown = new Map();
/** @type {Map<number, Spot | undefined>} Where each node has room for a tag. */
const tagSpots = new Map(animation.states.map(([key, , spot]) => [key, spot]));
let shownMoment = -1;

/** @param {number} state */
function drawState(state) {
  const holder = document.createElementNS(SVG, "g");
  holder.innerHTML = animation.states[state][1];
  return /** @type {SVGGElement} */ (holder.firstElementChild);
}

/** @param {number} state */
const keyOf = (state) => animation.states[state][0];

/** @param {number} moment */
function showGraph(moment) {
  /** @type {Map<number, number | null>} What becomes of each key on the way. */
  const outcome = new Map();
  while (shownMoment !== moment) {
    const [going, coming] =
      shownMoment < moment ? animation.diffs[++shownMoment] : [...animation.diffs[shownMoment--]].reverse();
    for (const state of going) outcome.set(keyOf(state), null);
    for (const state of coming) outcome.set(keyOf(state), state);
  }
  for (const [key, state] of outcome) {
    shown.get(key)?.remove();
    shown.delete(key);
    if (state === null) continue;
    const drawn = drawState(state);
    shown.set(key, drawn);
    byId(drawn.matches(".node") ? "nodes" : "edges").append(drawn);
  }
  const [nodes, edges] = ["nodes", "edges"].map((id) => byId(id).childElementCount);
  byId("size").textContent = `${counted(nodes, "node")}, ${counted(edges, "edge")}`;
}

/**
 * @param {number[]} keys
 * @param {string} className
 */
function addHalos(keys, className) {
  for (const key of keys) {
    const halo = /** @type {Element | undefined} */ (shown.get(key)?.cloneNode(true));
    halo?.classList.add(className);
    byId("halos").append(halo ?? "");
  }
}

/**
 * @param {string} tag
 * @param {Record<string, number>} attributes
 */
function shape(tag, attributes) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

/**
 * Pins the rule's id for each matched node beside it.
 * @param {Match} match
 */
function addTags(match) {
  for (const { id, key } of match.nodes) {
    const [middle, centre, side] = tagSpots.get(key) ?? [0, 0, 0];
    const width = id.length * TAG_COLUMN_WIDTH + 8;
    // The spot has room for two letters. A longer tag grows away from the node.
    const shift = (side * (id.length - 2) * TAG_COLUMN_WIDTH) / 2;
    const [x, y] = [middle + shift - width / 2, centre - 7];
    const text = shape("text", { x: x + 4, y: y + 10.5 });
    text.textContent = id;
    byId("tags").append(shape("rect", { x, y, width, height: 14, rx: 4 }), text);
  }
}

/** @param {Frame} frame */
function highlightGraph({ phase, moment, step }) {
  if (phase === "match" && step?.match) {
    addHalos([...step.match.nodes.map((node) => node.key), ...step.match.edges], "matched");
    addTags(step.match);
  } else if (phase === "result") {
    const [going, coming] = animation.diffs[moment];
    addHalos(coming.map(keyOf), step?.kind === "undo" ? "restored" : "changed");
    const removed = going.filter((state) => !shown.has(keyOf(state)));
    byId("removed").append(...removed.map(drawState));
  }
}

/** @param {Frame} frame */
function showHost(frame) {
  const drawable = frame.moment < animation.diffs.length;
  for (const id of ["removed", "halos", "tags"]) byId(id).replaceChildren();
  showGraph(Math.min(frame.moment, animation.diffs.length - 1));
  if (drawable) highlightGraph(frame);
  byId("graph").classList.toggle("stale", !drawable);
  byId("notice").hidden = drawable;
  byId("size").hidden = !drawable;
}

let view = { left: 0, top: 0, width: 0, height: 0 };

/** @param {typeof view} box */
function setView(box) {
  view = box;
  byId("graph").setAttribute("viewBox", `${box.left} ${box.top} ${box.width} ${box.height}`);
}

/** Shows everything, but does not blow a small graph up. */
function fitView() {
  const [left, top, fullWidth, fullHeight] = animation.extent;
  const [width, height] = [Math.max(fullWidth + 50, 420), Math.max(fullHeight + 20, 320)];
  setView({
    left: left + (fullWidth - width) / 2,
    top: top + (fullHeight - height) / 2,
    width,
    height,
  });
}

function enableZoom() {
  const graph = /** @type {SVGSVGElement} */ (document.querySelector("#graph"));
  const toGraph = () => graph.getScreenCTM()?.inverse() ?? new DOMMatrix();
  graph.addEventListener("wheel", (event) => {
    event.preventDefault();
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toGraph());
    const factor = event.deltaY > 0 ? 1.15 : 1 / 1.15;
    const [left, top] = [x + (view.left - x) * factor, y + (view.top - y) * factor];
    setView({ left, top, width: view.width * factor, height: view.height * factor });
  });
  graph.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
    const scale = buttons === 1 ? toGraph().a : 0;
    setView({ ...view, left: view.left - movementX * scale, top: view.top - movementY * scale });
  });
}
