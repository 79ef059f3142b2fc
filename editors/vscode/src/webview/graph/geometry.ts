/** Rectangles, and the curves of transitions. All coordinates are those of the picture. */

import type { Point } from "../../graph/protocol";

export interface Bounds {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** One end of a transition: the point where it touches its box, and the room that the box takes. */
export type Port = Point & Pick<Bounds, "top" | "bottom">;

/** The space that a backward transition needs between two boxes, or leaves above them. */
const LOOP_MARGIN = 12;
const LOOP_TURN = 20;
/** A transition that leads backwards by no more than this is drawn as a forward one. */
const MAX_FORWARD_OVERLAP = 4;
const [MIN_BEND, MAX_BEND] = [6, 40];

export function enclose(rectangles: Bounds[]): Bounds {
  return {
    left: Math.min(...rectangles.map(({ left }) => left)),
    top: Math.min(...rectangles.map(({ top }) => top)),
    right: Math.max(...rectangles.map(({ right }) => right)),
    bottom: Math.max(...rectangles.map(({ bottom }) => bottom)),
  };
}

export function between(a: Point, b: Point): Bounds {
  return enclose([a, b].map(({ x, y }) => ({ left: x, right: x, top: y, bottom: y })));
}

export function overlap(a: Bounds, b: Bounds): boolean {
  return a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;
}

export function center({ left, top, right, bottom }: Bounds): Point {
  return { x: (left + right) / 2, y: (top + bottom) / 2 };
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

/**
 * Returns the SVG path of a transition, which loops between or above its boxes if it leads
 * backwards. `direction` is 1 in a graph that runs from left to right, and -1 otherwise.
 */
export function routeEdge(from: Port, to: Port, direction: number): string {
  const distance = direction * (to.x - from.x);
  if (distance >= -MAX_FORWARD_OVERLAP) {
    const bend = direction * clamp(distance / 2, MIN_BEND, MAX_BEND);
    return `M${from.x} ${from.y}C${from.x + bend} ${from.y} ${to.x - bend} ${to.y} ${to.x} ${to.y}`;
  }
  const [upper, lower] = from.top <= to.top ? [from, to] : [to, from];
  const hasRoom = lower.top - upper.bottom > LOOP_MARGIN;
  const y = hasRoom ? (upper.bottom + lower.top) / 2 : upper.top - LOOP_MARGIN;
  const [outside, before] = [from.x + direction * LOOP_TURN, to.x - direction * LOOP_TURN];
  return [
    `M${from.x} ${from.y}C${outside} ${from.y} ${outside} ${y} ${from.x} ${y}`,
    `H${to.x}C${before} ${y} ${before} ${to.y} ${to.x} ${to.y}`,
  ].join("");
}
