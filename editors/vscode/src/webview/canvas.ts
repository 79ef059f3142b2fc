/** The viewport in which the picture's webview shows its SVG. */

import { element } from "./dom";

const DARK_THEME_SELECTOR =
  "body:is(.vscode-dark, .vscode-high-contrast:not(.vscode-high-contrast-light))";
const [MIN_ZOOM, MAX_ZOOM] = [0.1, 6];

/** A scrollable and zoomable area that displays one SVG picture. */
export class Canvas {
  readonly viewport = element("main", { className: "canvas", tabIndex: 0 });
  private readonly styleSheet = new CSSStyleSheet();
  private zoom = 1;

  constructor() {
    document.adoptedStyleSheets.push(this.styleSheet);
    this.viewport.addEventListener(
      "wheel",
      (event) => {
        if (!event.ctrlKey && !event.metaKey) return;
        event.preventDefault();
        this.zoomBy(Math.exp(-event.deltaY / 500), event);
      },
      { passive: false },
    );
  }

  private get svg(): SVGSVGElement | null {
    return this.viewport.querySelector("svg");
  }

  /**
   * Replaces the picture, and keeps the zoom and the scroll position. Inserting the SVG is safe:
   * the server escapes a grammar's text, and the Content Security Policy blocks any script in it.
   */
  show(source: string): void {
    const svg = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
    // The SVG chooses its dark colours with a media query, which reflects the system's theme.
    // Make them follow the editor's theme instead.
    const style = svg.querySelector("style");
    this.styleSheet.replaceSync(
      style?.textContent.replace(/^@media [^{]*/, DARK_THEME_SELECTOR) ?? "",
    );
    style?.remove();

    const { scrollLeft, scrollTop } = this.viewport;
    this.viewport.replaceChildren(svg);
    this.resize();
    this.viewport.scrollTo(scrollLeft, scrollTop);
  }

  /** Multiplies the zoom by a factor, around the pointer or else around the top left corner. */
  zoomBy(factor: number, pointer?: MouseEvent): void {
    const { viewport, zoom } = this;
    const bounds = viewport.getBoundingClientRect();
    const [x, y] = pointer ? [pointer.x - bounds.left, pointer.y - bounds.top] : [0, 0];
    const [left, top] = [viewport.scrollLeft + x, viewport.scrollTop + y];
    this.zoom = Math.min(Math.max(zoom * factor, MIN_ZOOM), MAX_ZOOM);
    this.resize();
    viewport.scrollTo((left * this.zoom) / zoom - x, (top * this.zoom) / zoom - y);
  }

  /** Zooms so that the whole picture fits the viewport. */
  fit(): void {
    const { clientWidth, clientHeight } = this.viewport;
    const size = this.svg?.getBoundingClientRect();
    if (size) this.zoomBy(Math.min(clientWidth / size.width, clientHeight / size.height));
  }

  private resize(): void {
    const { svg, zoom } = this;
    svg?.setAttribute("width", String(svg.viewBox.baseVal.width * zoom));
    svg?.setAttribute("height", String(svg.viewBox.baseVal.height * zoom));
  }
}
