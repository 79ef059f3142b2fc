/** The surface that a picture lies on, with panning and zooming. */

import { element } from "./dom";

const DARK = "body:is(.vscode-dark, .vscode-high-contrast:not(.vscode-high-contrast-light))";
const [SMALLEST, LARGEST] = [0.1, 6];

export class Canvas {
  readonly surface = element("main", { className: "canvas", tabIndex: 0 });
  private readonly colours = new CSSStyleSheet();
  private zoom = 1;

  constructor() {
    document.adoptedStyleSheets.push(this.colours);
    this.surface.addEventListener(
      "wheel",
      (event) => {
        if (!event.ctrlKey && !event.metaKey) return;
        event.preventDefault();
        this.magnify(Math.exp(-event.deltaY / 500), event);
      },
      { passive: false },
    );
  }

  private get svg(): SVGSVGElement | null {
    return this.surface.querySelector("svg");
  }

  /** The server escapes a grammar's text, and the page's policy lets no script in a picture run. */
  show(source: string): void {
    const svg = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
    // Its dark colours must follow the editor's theme, and not the system's.
    const style = svg.querySelector("style");
    this.colours.replaceSync(style?.textContent.replace(/^@media [^{]*/, DARK) ?? "");
    style?.remove();

    const { scrollLeft, scrollTop } = this.surface;
    this.surface.replaceChildren(svg);
    this.resize();
    this.surface.scrollTo(scrollLeft, scrollTop);
  }

  /** The point under the pointer, or else the top left corner, stays where it is. */
  magnify(factor: number, pointer?: MouseEvent): void {
    const { surface, zoom } = this;
    const frame = surface.getBoundingClientRect();
    const [x, y] = pointer ? [pointer.x - frame.left, pointer.y - frame.top] : [0, 0];
    const [left, top] = [surface.scrollLeft + x, surface.scrollTop + y];
    this.zoom = Math.min(Math.max(zoom * factor, SMALLEST), LARGEST);
    this.resize();
    surface.scrollTo((left * this.zoom) / zoom - x, (top * this.zoom) / zoom - y);
  }

  fit(): void {
    const { clientWidth, clientHeight } = this.surface;
    const size = this.svg?.getBoundingClientRect();
    if (size) this.magnify(Math.min(clientWidth / size.width, clientHeight / size.height));
  }

  /** Where the pointer is in a graph: in the picture's coordinates, and in the file's. */
  locate({ x, y }: MouseEvent): { drawn: DOMPoint; written: DOMPoint } {
    const figure = this.surface.querySelector<SVGGElement>(".figure");
    const drawn = new DOMPoint(x, y).matrixTransform(figure?.getScreenCTM()?.inverse());
    const { scaleX = 1, scaleY = 1 } = figure?.dataset ?? {};
    return { drawn, written: new DOMPoint(drawn.x / Number(scaleX), drawn.y / Number(scaleY)) };
  }

  private resize(): void {
    const { svg, zoom } = this;
    svg?.setAttribute("width", String(svg.viewBox.baseVal.width * zoom));
    svg?.setAttribute("height", String(svg.viewBox.baseVal.height * zoom));
  }
}
