/** The part of the picture that is on the screen. Only the user moves it; no edit does. */

import type { Point } from "../../graph/protocol";
import { type Bounds, center, clamp } from "./geometry";
import { savedState, saveState } from "./host";

const [MIN_ZOOM, MAX_ZOOM] = [0.02, 6];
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
  fit(bounds: Bounds): void {
    const fitting = this.fittingZoom(bounds);
    this.centerOn(center(bounds), clamp(Math.min(fitting.x, fitting.y), MIN_ZOOM, 1));
  }

  /** Chooses the first view of a graph, unless one was chosen or restored before. */
  frameOnce(graph: Bounds, initialBox: Bounds): void {
    if (this.isPlaced || !this.viewport.clientWidth) return;
    // A graph that must be scrolled up and down in any case is not shrunk for its height.
    const fitting = this.fittingZoom(graph);
    const isTall = fitting.y < MIN_READABLE_ZOOM;
    const zoom = clamp(Math.min(fitting.x, isTall ? 1 : fitting.y), MIN_READABLE_ZOOM, 1);
    this.centerOn(center(isTall ? initialBox : graph), zoom);
    // At the left, a small graph stays in view when a panel opens beside it.
    const y = isTall ? Math.min(this.y, MARGIN - graph.top * zoom) : this.y;
    this.moveTo(MARGIN - graph.left * zoom, y, zoom);
    this.reveal(initialBox);
  }

  /** Pans as little as is needed to bring a rectangle into view. */
  reveal({ left, top, right, bottom }: Bounds): void {
    const { visible, zoom } = this;
    const shift = (before: number, beyond: number) => {
      if (before > 0) return before * zoom + MARGIN;
      return beyond > 0 ? Math.max(-beyond * zoom - MARGIN, before * zoom) : 0;
    };
    const x = shift(visible.left - left, right - visible.right);
    const y = shift(visible.top - top, bottom - visible.bottom);
    if (x || y) this.panBy(x, y);
  }

  /** Returns the zoom at which a rectangle would fill the viewport, along each axis. */
  private fittingZoom({ left, top, right, bottom }: Bounds): Point {
    const { clientWidth, clientHeight } = this.viewport;
    return {
      x: (clientWidth - 2 * MARGIN) / (right - left),
      y: (clientHeight - 2 * MARGIN) / (bottom - top),
    };
  }

  private centerOn({ x, y }: Point, zoom: number): void {
    const { clientWidth, clientHeight } = this.viewport;
    this.moveTo(clientWidth / 2 - x * zoom, clientHeight / 2 - y * zoom, zoom);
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
