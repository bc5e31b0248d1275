// The rules and the host, drawn beside their editors.

import { button, byId, counted, element, messageOf } from "./dom";
import type { Rule, Sketch } from "./protocol";

const ENLARGEMENT = 1.5;

/** As an image, a picture can run no script, whatever its labels say. A click enlarges it. */
function picture(svg: string, alt: string): HTMLElement {
  const image = element("img", { alt, src: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}` });
  const onclick = () => {
    const large = element("img", { alt, src: image.src, width: image.naturalWidth * ENLARGEMENT });
    byId("enlarged-name", HTMLElement).textContent = alt;
    byId("enlarged-picture", HTMLElement).replaceChildren(large);
    byId("enlarged", HTMLDialogElement).showModal();
  };
  return element("button", { type: "button", className: "picture", title: "Enlarge", onclick }, image);
}

export function sizeOf({ nodes, edges }: Sketch): string {
  return `${counted(nodes, "node")}, ${counted(edges, "edge")}`;
}

export function graphView(graph: Sketch, name: string): HTMLElement {
  const note = graph.nodes === 0 ? "The graph is empty." : "The graph is too large to draw here.";
  const content =
    graph.picture === null || graph.nodes === 0
      ? element("p", { className: "quiet" }, note)
      : picture(graph.picture, `${name}: ${sizeOf(graph)}`);
  return element("div", { className: "graph" }, content);
}

/** `why` says whether a rule matches the host, and if not, why. */
export function ruleView({ name, picture: svg }: Rule, why: (rule: string) => Promise<string>): HTMLElement {
  const answer = element("pre", { className: "why", ariaLive: "polite" });
  const ask = button("Does it match?", () => {
    void why(name)
      .catch(messageOf)
      .then((text) => (answer.textContent = text));
  });
  ask.ariaLabel = `Does ${name} match the host?`;
  const content = svg === null ? element("code", {}, name) : picture(svg, `The rule ${name}`);
  return element("figure", { className: "rule" }, content, ask, answer);
}

/** While a text has an error, its last picture stays, faded. */
export function redraw(pane: HTMLElement, children: HTMLElement[] | undefined): void {
  pane.classList.toggle("stale", children === undefined);
  if (children) pane.replaceChildren(...children);
}
