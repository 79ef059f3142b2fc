/** Draws the semantics of a parse for the playground: frames as attribute-value matrices. */

import type { Frame, Parse } from "../protocol";
import { element } from "./dom";

/** Returns an element with a parse's frames, followed by its relations and literals. */
export function drawSemantics({ frames = [], formulas = [], warning }: Parse): HTMLElement {
  return element("div", { className: "semantics" }, [
    ...frames.map(drawValue),
    ...formulas.map((formula) => element("code", {}, [formula])),
    ...(warning ? [element("p", { className: "summary" }, [warning])] : []),
  ]);
}

function drawValue(value: Frame | string): HTMLElement {
  if (typeof value === "string") return element("div", {}, [value]);
  const { id, types = [], attributes } = value;
  const tag = element("span", { className: "tag" }, [String(id)]);
  if (!attributes) return element("div", { className: "frame" }, [tag]);

  const heading = types.length ? [element("div", { className: "types" }, [types.join(" ∧ ")])] : [];
  const rows = Object.entries(attributes).flatMap(([name, nested]) => [
    element("div", { className: "attribute" }, [name]),
    drawValue(nested),
  ]);
  const matrix = element("div", { className: "matrix" }, [...heading, ...rows]);
  return element("div", { className: "frame" }, [tag, matrix]);
}
