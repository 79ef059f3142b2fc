/** Computations on the places of boxes: aligning them, and finding a neighbour or a free place. */

import type { Box, Placement, Point } from "../../graph/protocol";
import { type Bounds, center, enclose, overlap } from "./geometry";
import { type GraphModel, isFinal } from "./model";

/** A line on which boxes can be aligned: an axis, and a rectangle's coordinate along it. */
export interface Alignment {
  axis: "x" | "y";
  coordinate(bounds: Bounds): number;
}

export const ALIGNMENTS: Record<string, Alignment> = {
  "Middles, in a row": { axis: "y", coordinate: (bounds) => center(bounds).y },
  "Top edges": { axis: "y", coordinate: ({ top }) => top },
  "Bottom edges": { axis: "y", coordinate: ({ bottom }) => bottom },
  "Left edges": { axis: "x", coordinate: ({ left }) => left },
  "Centres, in a column": { axis: "x", coordinate: (bounds) => center(bounds).x },
  "Right edges": { axis: "x", coordinate: ({ right }) => right },
};

const GAP = 50;
const NEW_BOX = { width: 70, height: 40 };
/** How much more a sideways distance counts than a forward one, when a neighbour is chosen. */
const SIDEWAYS_PENALTY = 3;

/** Returns the coordinates that put boxes on the same line as the rectangle around them all. */
export function align(model: GraphModel, boxes: Box[], alignment: Alignment): Placement[] {
  const { axis } = alignment;
  const line = alignment.coordinate(enclose(boxes.map((box) => model.boundsOf(box))));
  return boxes.map((box) => {
    const position = model.toPicture(box);
    position[axis] += line - alignment.coordinate(model.boundsOf(box));
    return { id: box.id, ...model.toFile(position) };
  });
}

/** Returns the boxes from the initial to the final one, in the direction of the graph. */
export function inReadingOrder(model: GraphModel): Box[] {
  const rank = (box: Box) => Number(isFinal(box)) - Number(box.isInitial);
  return [...model.boxes.values()].sort(
    (a, b) => rank(a) - rank(b) || model.direction * (a.x - b.x) || a.y - b.y,
  );
}

/** Returns the nearest box in a direction, which is given as a unit vector. */
export function neighbor(model: GraphModel, from: Box, direction: Point): Box | undefined {
  const origin = center(model.boundsOf(from));
  const candidates = [...model.boxes.values()].flatMap((box) => {
    const { x, y } = center(model.boundsOf(box));
    const forward = (x - origin.x) * direction.x + (y - origin.y) * direction.y;
    const sideways = Math.abs((x - origin.x) * direction.y - (y - origin.y) * direction.x);
    return forward > 0 ? [{ box, distance: forward + SIDEWAYS_PENALTY * sideways }] : [];
  });
  return candidates.sort((a, b) => a.distance - b.distance)[0]?.box;
}

/** Returns the place in the picture for a box that follows some others. */
export function placeAfter(model: GraphModel, boxes: Box[]): Point {
  const bounds = enclose(boxes.map((box) => model.boundsOf(box)));
  const x = model.isRightToLeft ? bounds.left - GAP - NEW_BOX.width : bounds.right + GAP;
  return freePlace(model, { x, y: center(bounds).y });
}

/** Returns a point of the picture or, if a box is in the way there, the first free one below it. */
export function freePlace(model: GraphModel, { x, y }: Point): Point {
  const taken = [...model.boxes.values()].map((box) => model.boundsOf(box));
  const { width, height } = NEW_BOX;
  const isFree = (middle: number) => {
    const wanted = {
      left: x,
      right: x + width,
      top: middle - height / 2,
      bottom: middle + height / 2,
    };
    return !taken.some((bounds) => overlap(bounds, wanted));
  };
  while (!isFree(y)) y += height / 2;
  return { x, y };
}
