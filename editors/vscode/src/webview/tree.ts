/** A tree as linguists draw it. The browser lays out the nodes, and the branches follow them. */

import type { Tree } from "../penn";
import { element } from "./dom";

const SVG = "http://www.w3.org/2000/svg";

export function drawTree(tree: Tree): HTMLElement {
  const branches: [HTMLElement, HTMLElement][] = [];

  function draw({ label, features, children }: Tree, parent?: HTMLElement): HTMLElement {
    const node = element("div", { className: children.length ? "node" : "node leaf" }, [
      element("div", { className: "label", title: features }, [label]),
      element("div", { className: "features" }, breakable(features)),
    ]);
    if (parent) branches.push([parent, node]);
    const below = children.map((child) => draw(child, node));
    return element("div", { className: "subtree" }, [
      node,
      element("div", { className: "children" }, below),
    ]);
  }

  const svg = document.createElementNS(SVG, "svg");
  const path = svg.appendChild(document.createElementNS(SVG, "path"));
  const figure = element("div", { className: "tree" }, [svg, draw(tree)]);
  new ResizeObserver(() => {
    const origin = figure.getBoundingClientRect();
    const point = (node: HTMLElement, edge: "top" | "bottom") => {
      const box = node.getBoundingClientRect();
      return `${box.left + box.width / 2 - origin.left} ${box[edge] - origin.top}`;
    };
    const lines = branches.map(([from, to]) => `M${point(from, "bottom")}L${point(to, "top")}`);
    path.setAttribute("d", lines.join(""));
  }).observe(figure);
  return element("div", { className: "scroller" }, [figure]);
}

/** Lets a long list of features wrap after its commas. */
function breakable(features: string): (Node | string)[] {
  return features.split(/(?<=,)/).flatMap((piece) => [piece, element("wbr", {})]);
}
