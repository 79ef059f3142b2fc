/** The part of the picture that is on the screen. Only the user moves it; no edit does. */

import type { Point } from "../../graph/protocol";
import { type Bounds, center, clamp } from "./geometry";
import { savedState, saveState } from "./host";

const [MIN_ZOOM, MAX_ZOOM] = [0.05, 6];
/** A graph is opened no smaller than this, even if it then does not fit. */
const MIN_READABLE_ZOOM = 0.7;
const MARGIN = 40;
const WHEEL_DISTANCE_PER_ZOOM = 500;

/** Maps the picture to the viewport: a point is multiplied by `zoom`, and shifted by `x` and `y`. */
export class Camera {
  x = 0;
  y = 0;
  zoom = 1;
  private isPlaced = false;

  constructor(
    private readonly viewport: HTMLElement,
    private readonly onMove: () => void,
  ) {
    const saved = savedState().camera;
    if (saved) Object.assign(this, saved, { isPlaced: true });
    viewport.addEventListener("wheel", (event) => this.handleWheel(event), { passive: false });
  }

  /** The rectangle of the picture that is visible. */
  get visible(): Bounds {
    const { x, y, zoom, viewport } = this;
    const [right, bottom] = [(viewport.clientWidth - x) / zoom, (viewport.clientHeight - y) / zoom];
    return { left: -x / zoom, top: -y / zoom, right, bottom };
  }

  toPicture({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.viewport.getBoundingClientRect();
    return { x: (clientX - left - this.x) / this.zoom, y: (clientY - top - this.y) / this.zoom };
  }

  /** Returns where a point of the picture is in the window. */
  toWindow({ x, y }: Point): Point {
    const { left, top } = this.viewport.getBoundingClientRect();
    return { x: left + this.x + x * this.zoom, y: top + this.y + y * this.zoom };
  }

  panBy(right: number, down: number): void {
    this.moveTo(this.x + right, this.y + down, this.zoom);
  }

  /** Multiplies the zoom by a factor, keeping one point of the picture where it is. */
  zoomBy(factor: number, fixed = center(this.visible)): void {
    const zoom = clamp(this.zoom * factor, MIN_ZOOM, MAX_ZOOM);
    const change = this.zoom - zoom;
    this.moveTo(this.x + fixed.x * change, this.y + fixed.y * change, zoom);
  }

  /** Centres a rectangle, and shrinks it if it does not fit. */
  fit(bounds: Bounds, leastZoom = MIN_ZOOM): void {
    const { clientWidth: width, clientHeight: height } = this.viewport;
    const fitting = Math.min(
      (width - 2 * MARGIN) / (bounds.right - bounds.left),
      (height - 2 * MARGIN) / (bounds.bottom - bounds.top),
    );
    const zoom = clamp(fitting, leastZoom, 1);
    const { x, y } = center(bounds);
    this.moveTo(width / 2 - x * zoom, height / 2 - y * zoom, zoom);
  }

  /** Chooses the first view of a graph, unless one was chosen or restored before. */
  frameOnce(graph: Bounds, initialBox: Bounds): void {
    if (this.isPlaced || !this.viewport.clientWidth) return;
    this.fit(graph, MIN_READABLE_ZOOM);
    // Anchor a small graph at the left, where it stays in view when a panel opens beside it.
    this.moveTo(MARGIN - graph.left * this.zoom, this.y, this.zoom);
    this.reveal(initialBox, MARGIN);
  }

  /** Pans as little as is needed to bring a rectangle into view. */
  reveal({ left, top, right, bottom }: Bounds, margin = 0): void {
    const { visible, zoom } = this;
    const shift = (before: number, beyond: number) => {
      if (before * zoom > -margin) return before * zoom + MARGIN;
      return beyond * zoom > -margin ? Math.max(-beyond * zoom - MARGIN, before * zoom) : 0;
    };
    const x = shift(visible.left - left, right - visible.right);
    const y = shift(visible.top - top, bottom - visible.bottom);
    if (x || y) this.panBy(x, y);
  }

  private handleWheel(event: WheelEvent): void {
    event.preventDefault();
    const { deltaX, deltaY } = event;
    if (event.ctrlKey || event.metaKey) {
      this.zoomBy(Math.exp(-deltaY / WHEEL_DISTANCE_PER_ZOOM), this.toPicture(event));
    } else if (event.shiftKey && !deltaX) {
      this.panBy(-deltaY, 0);
    } else {
      this.panBy(-deltaX, -deltaY);
    }
  }

  private moveTo(x: number, y: number, zoom: number): void {
    Object.assign(this, { x, y, zoom, isPlaced: true });
    saveState({ camera: { x, y, zoom } });
    this.onMove();
  }
}
