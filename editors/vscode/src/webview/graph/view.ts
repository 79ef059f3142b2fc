/**
 * Draws the graph in SVG. It builds elements and text nodes from data and parses no markup, so a
 * graph's text stays text. Elements are kept between drawings, and only what differs is changed.
 */

import type { Box, BoxKey, Figure, Point, Problem } from "../../graph/protocol";
import type { Camera } from "./camera";
import { type Port, routeEdge } from "./geometry";
import { CHARACTER_WIDTH, type GraphModel, isFinal } from "./model";
import type { EditorState } from "./state";

type Attributes = Record<string, string | number>;

const SEVERITY_ORDER = ["error", "warning", "info"] as const;
const DISTANT_ZOOM = 0.5;
const HALO = 3;
const MARKER_RADIUS = 7;
const PORT_RADIUS = 6;
/** SVG places text by its baseline, which lies this fraction of the font size below its middle. */
const BASELINE = 0.35;
/** The length of the lines that mark the top and left edges of Unitex's page. */
const PAGE_EDGE = 100_000;

const lastAttributes = new WeakMap<SVGElement, Attributes>();

function svg(tag: string, attributes: Attributes, children: (Node | string)[] = []): SVGElement {
  const created = document.createElementNS("http://www.w3.org/2000/svg", tag);
  update(created, attributes).append(...children);
  return created;
}

/** Sets the attributes that differ from those it was last given, since any write costs a repaint. */
function update(target: SVGElement, attributes: Attributes): SVGElement {
  const old = lastAttributes.get(target);
  for (const name in attributes) {
    if (attributes[name] !== old?.[name]) target.setAttribute(name, String(attributes[name]));
  }
  lastAttributes.set(target, attributes);
  return target;
}

function classes(flags: Record<string, unknown>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
}

/** A group of elements, each of which is kept for as long as its key is drawn. */
class KeyedLayer {
  readonly group = svg("g", {});
  private readonly elements = new Map<string, { element: SVGElement; content: string }>();
  private drawn = new Set<string>();

  /** Returns a key's element, whose children are built again only if `content` has changed. */
  draw(key: string, content: string, build: () => SVGElement[]): SVGElement {
    this.drawn.add(key);
    const kept = this.elements.get(key);
    const element = kept?.element ?? this.group.appendChild(svg("g", {}));
    if (kept?.content !== content) {
      element.replaceChildren(...build());
      this.elements.set(key, { element, content });
    }
    return element;
  }

  /** Removes the elements that have not been drawn since the last call. */
  finish(): void {
    for (const [key, { element }] of this.elements) {
      if (!this.drawn.has(key) && this.elements.delete(key)) element.remove();
    }
    this.drawn = new Set();
  }
}

/** The picture of the graph. Its elements have the classes that the server's SVG files have. */
export class GraphView {
  private readonly edges = new KeyedLayer();
  private readonly boxes = new KeyedLayer();
  private readonly overlay = svg("g", { class: "overlay" });
  private readonly world = svg("g", { class: "figure" }, [
    svg("path", { class: "page-edge", d: `M0 ${PAGE_EDGE}V0H${PAGE_EDGE}` }),
    this.edges.group,
    this.boxes.group,
    this.overlay,
  ]);
  readonly root = svg("svg", {}, [this.world]);
  private readonly serializedFigures = new WeakMap<Figure, string>();

  constructor(
    private readonly model: GraphModel,
    private readonly state: EditorState,
  ) {}

  follow({ x, y, zoom }: Camera): void {
    update(this.world, { transform: `translate(${x} ${y}) scale(${zoom})` });
    this.root.classList.toggle("distant", zoom < DISTANT_ZOOM);
  }

  render(): void {
    const final = [...this.model.boxes.values()].find(isFinal);
    const walks = (this.state.path?.walks ?? []).map((walk) => [...walk, final?.id ?? ""]);
    this.renderEdges(walks);
    this.renderBoxes(new Set(walks.flat()));
    this.renderOverlay();
  }

  private renderEdges(walks: BoxKey[][]): void {
    const { model, state } = this;
    const steps = walks.flatMap((walk) =>
      walk.slice(1).map((key, at) => `${walk[at] ?? ""} ${key}`),
    );
    const lit = new Set(steps);
    const selected = state.selectedEdge;
    for (const source of model.boxes.values()) {
      const exit = model.portOf(source, "exit");
      for (const target of model.get(source.targets)) {
        const key = `${source.id} ${target.id}`;
        const d = routeEdge(exit, model.portOf(target, "entry"), model.direction);
        const element = this.edges.draw(key, d, () => [
          svg("path", { class: "target", d }),
          svg("path", { class: "wire", d }),
        ]);
        update(element, {
          class: classes({
            edge: true,
            lit: lit.has(key),
            selected: selected?.source === source.id && selected.target === target.id,
            attached: state.selection.has(source.id) || state.selection.has(target.id),
          }),
          "data-source": source.id,
          "data-target": target.id,
        });
      }
    }
    this.edges.finish();
  }

  private renderBoxes(lit: Set<BoxKey>): void {
    const { model, state } = this;
    const severities = new Map<BoxKey | undefined, Problem["severity"][]>();
    for (const { box, severity } of state.problems) {
      severities.set(box, [...(severities.get(box) ?? []), severity]);
    }
    for (const box of model.boxes.values()) {
      const own = severities.get(box.id) ?? [];
      const severity = SEVERITY_ORDER.find((candidate) => own.includes(candidate));
      const count = this.countOf(box);
      const content = [this.serialize(box.figure), severity, count, model.direction].join(" ");
      const element = this.boxes.draw(box.id, content, () => [
        ...drawFigure(box.figure),
        ...(isFinal(box) ? [] : [drawPort(box.figure, model.isRightToLeft)]),
        ...(severity ? [drawMarker(box.figure, severity)] : []),
        ...(count === undefined ? [] : [drawCount(box.figure, count)]),
      ]);
      const { x, y } = model.toPicture(box);
      update(element, {
        id: box.id,
        role: "option",
        class: classes({
          shape: true,
          [box.figure.shape]: true,
          initial: box.isInitial,
          selected: state.selection.has(box.id),
          cursor: state.cursor === box.id,
          lit: lit.has(box.id),
          stopped: state.path?.stop === box.id,
          untested: own.includes("untested"),
          outdated: state.counts?.isOutdated,
        }),
        transform: `translate(${x} ${y})`,
        "aria-label": accessibleName(box),
        "aria-selected": String(state.selection.has(box.id)),
        "data-content": box.content ?? "",
      });
    }
    this.boxes.finish();
  }

  private countOf(box: Box): string | undefined {
    const { counts } = this.state;
    if (!counts || isFinal(box) || box.figure.shape === "comment") return undefined;
    const count = counts.byBox[box.id] ?? (counts.isOutdated ? undefined : 0);
    return count?.toLocaleString("en").concat(counts.partlyTraced ? "+" : "");
  }

  private serialize(figure: Figure): string {
    const text = this.serializedFigures.get(figure) ?? JSON.stringify(figure);
    this.serializedFigures.set(figure, text);
    return text;
  }

  private renderOverlay(): void {
    const { model } = this;
    const { rubberBand, tether } = this.state;
    const shapes = [];
    if (rubberBand) {
      const { left, top, right, bottom } = rubberBand;
      shapes.push(svg("path", { class: "band", d: `M${left} ${top}H${right}V${bottom}H${left}Z` }));
    }
    if (tether) {
      const port = (end: BoxKey | Point, side: "entry" | "exit"): Port | undefined => {
        if (typeof end !== "string") return { ...end, top: end.y, bottom: end.y };
        const box = model.boxes.get(end);
        return box && model.portOf(box, side);
      };
      for (const key of tether.boxes) {
        const [source, target] = tether.isReversed ? [tether.other, key] : [key, tether.other];
        const [from, to] = [port(source, "exit"), port(target, "entry")];
        const d = from && to && routeEdge(from, to, model.direction);
        if (d) shapes.push(svg("path", { class: "tether", d }));
      }
    }
    if (shapes.length || this.overlay.firstChild) this.overlay.replaceChildren(...shapes);
  }
}

function accessibleName(box: Box): string {
  if (isFinal(box)) return "final box";
  return box.isInitial ? "initial box" : (box.content ?? "");
}

function drawFigure({ width, height, paths, labels }: Figure): SVGElement[] {
  const halo = {
    x: -HALO,
    y: -height / 2 - HALO,
    width: width + 2 * HALO,
    height: height + 2 * HALO,
  };
  return [
    svg("rect", { class: "halo", rx: HALO, ...halo }),
    ...paths.map(({ className, d, link }) =>
      svg("path", { class: className, d, ...(link && { "data-link": link }) }),
    ),
    ...labels.map(({ text, x, y, className, size, isCentered }) => {
      const attributes = { x, y: y + BASELINE * size, "font-size": size };
      return svg(
        "text",
        { class: classes({ [className]: true, centered: isCentered }), ...attributes },
        [text],
      );
    }),
  ];
}

/** Returns the handle, just beyond a box's tip, from which a transition is dragged. */
function drawPort({ width }: Figure, isRightToLeft: boolean): SVGElement {
  const distance = HALO + PORT_RADIUS / 2;
  return svg("circle", {
    class: "port",
    cx: isRightToLeft ? -distance : width + distance,
    r: PORT_RADIUS,
  });
}

function drawMarker({ height }: Figure, severity: string): SVGElement {
  const transform = `translate(${-HALO} ${-height / 2 - HALO - 2})`;
  return svg("g", { class: `marker ${severity}`, transform }, [
    svg("circle", { r: MARKER_RADIUS }),
    svg("text", { class: "centered", y: 4 }, [severity === "info" ? "i" : "!"]),
  ]);
}

function drawCount({ width, height }: Figure, text: string): SVGElement {
  const pillWidth = text.length * CHARACTER_WIDTH + 4;
  const transform = `translate(${width / 2} ${-height / 2 - 10})`;
  return svg("g", { class: classes({ count: true, zero: text.startsWith("0") }), transform }, [
    svg("rect", { x: -pillWidth / 2, y: -7, width: pillWidth, height: 14, rx: 7 }),
    svg("text", { class: "centered", y: 3.5 }, [text]),
  ]);
}
