// @ts-check
// Shows the host graph of a frame with its highlights.
/// <reference path="camera.js" />

const SVG = "http://www.w3.org/2000/svg";
const TAG_COLUMN_WIDTH = 6;

/** @type {Map<number, SVGGElement>} The element on show for each key. */
const shown = new Map();
/** @type {Map<number, Spot | undefined>} Where each node on show has room for a tag. */
const tagSpots = new Map();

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
    tagSpots.set(key, animation.states[state][2]);
    byId(drawn.matches(".node") ? "nodes" : "edges").append(drawn);
  }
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
 * @param {Place} place
 */
function addTags(place) {
  for (const { id, key } of place.nodes.filter(({ key }) => shown.has(key))) {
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

/**
 * Notes at each node how many of its edges are not shown.
 * @param {Excerpt} excerpt
 */
function addFurtherEdges(excerpt) {
  for (const [key, count] of excerpt.further) {
    const outline = shown.get(key)?.querySelector("rect");
    if (!outline) continue;
    const [left, top, width] = [outline.x, outline.y, outline.width].map((it) => it.baseVal.value);
    const [text, size] = [`+${count}`, `+${count}`.length * 5.5 + 5];
    const [x, y] = [left + width - 9, top - 4];
    const label = shape("text", { x: x + 2.5, y: y + 9 });
    label.textContent = text;
    byId("further").append(shape("rect", { x, y, width: size, height: 12, rx: 6 }), label);
  }
}

/** @param {Frame} frame */
function highlightGraph(frame) {
  const step = subjectOf(frame);
  if (!step) return;
  if (frame.phase === "result" && step.kind !== "miss") {
    if (!step.effect) return;
    const [going, coming] = animation.diffs[frame.moment];
    addHalos(coming.map(keyOf), step.kind === "undo" ? "restored" : "changed");
    const removed = going.filter((state) => !shown.has(keyOf(state)));
    byId("removed").append(...removed.map(drawState));
  } else {
    const keys = [...step.place.nodes.map((node) => node.key), ...step.place.edges];
    addHalos(keys, step.kind === "miss" ? "nearest" : "matched");
    addTags(step.place);
  }
}

/**
 * Says how large the graph is, and how much of it is left out.
 * @param {Excerpt | null | undefined} excerpt
 */
function showSize(excerpt) {
  const [nodes, edges] = ["nodes", "edges"].map((id) => byId(id).childElementCount);
  const size = `${counted(nodes, "node")}, ${counted(edges, "edge")}`;
  byId("size").textContent = size;
  const whole = excerpt && `${counted(excerpt.nodes, "node")} and ${counted(excerpt.edges, "edge")}`;
  byId("notice").textContent =
    `Only the surroundings of this step are shown. After it the graph has ${whole}. ` +
    "+2 at a node stands for two edges that are left out.";
}

/** @param {Frame} frame */
function showHost(frame) {
  for (const id of ["removed", "halos", "tags", "further"]) byId(id).replaceChildren();
  showGraph(frame.moment);
  highlightGraph(frame);
  const step = frame.step ?? (frame.phase === "end" ? run.steps.at(-1) : run.steps[0]);
  const excerpt = step?.moments.includes(frame.moment) ? step.excerpt : null;
  if (excerpt) addFurtherEdges(excerpt);
  showSize(excerpt);
  const coming = step && frame.moment < step.moments[1] ? animation.diffs[step.moments[1]] : [[], []];
  const sizeAfter = shown.size - coming[0].length + coming[1].length;
  byId("notice").hidden = !excerpt || sizeAfter === excerpt.nodes + excerpt.edges;
  followFrame(frame.moment);
}
