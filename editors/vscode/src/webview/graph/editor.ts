/** The core of the graph editor's page, through which the mouse and the keyboard make their edits. */

import type {
  Box,
  BoxKey,
  Completion,
  GraphGesture,
  Point,
  Request,
  Scene,
} from "../../graph/protocol";
import { element } from "../dom";
import { Camera } from "./camera";
import { type Bounds, enclose, overlap } from "./geometry";
import { request, savedState, saveState } from "./host";
import { GraphModel, isFinal } from "./model";
import { type MenuItem, showMenu } from "./popups";
import { Scrollbar } from "./scrollbar";
import { EditorState } from "./state";
import { TextField } from "./textField";
import { Tooltip } from "./tooltip";
import { GraphView } from "./view";

const EMPTY_WORD = "<E>";
/** The gestures that put boxes somewhere, and so need all the other boxes to have coordinates. */
const PLACING_ACTIONS = ["add", "move", "paste", "surround", "extract"];
/** The gestures whose new boxes are known only once the server has answered. */
const UNPREDICTABLE_ACTIONS = ["paste", "surround", "extract"];

/** Holds the parts of the page, and sends gestures while showing their effect at once. */
export class Editor {
  readonly model = new GraphModel();
  readonly state = new EditorState();
  readonly view = new GraphView(this.model, this.state);
  readonly canvas = element(
    "main",
    {
      className: "canvas",
      tabIndex: 0,
      role: "listbox",
      ariaLabel: "Boxes",
      ariaMultiSelectable: "true",
    },
    [this.view.root],
  );
  readonly field = new TextField(this);
  readonly tooltip = new Tooltip(this.state);
  readonly camera: Camera = new Camera(this.canvas, () => {
    this.view.follow(this.camera);
    this.field.reposition();
    this.tooltip.hide();
    this.updateScrollbars();
  });
  private readonly scrollbars = [new Scrollbar("x", this.camera), new Scrollbar("y", this.camera)];
  /** Whether the picture shows the file's present text, and so may be edited. */
  isEditable = false;
  /** Where the pointer is in the picture, while it is over it. */
  pointer: Point | undefined;
  /** Called after each drawing. */
  onRender: (() => void) | undefined;
  /** Called with the reason when something that the user asked for is refused. */
  onFailure: ((message: string) => void) | undefined;
  /** Called when something that the editor was waiting for has arrived. */
  onResume: (() => void) | undefined;

  private held: GraphGesture | undefined;
  /** The request whose result decides what the next keys will act on. */
  private awaited: number | undefined;
  private awaitedAnswers = 0;

  constructor() {
    this.model.scale = savedState().scale;
    this.view.follow(this.camera);
    this.canvas.append(...this.scrollbars.map(({ thumb }) => thumb));
    new ResizeObserver(() => this.frameGraph()).observe(this.canvas);
  }

  get selected(): Box[] {
    return this.model.get(this.state.selection);
  }

  /** Whether keys and clicks must be kept for later, since their meaning depends on the server. */
  get isWaiting(): boolean {
    return this.awaited !== undefined || this.awaitedAnswers > 0;
  }

  /** Keeps keys and clicks waiting until the answer to a query has been acted on. */
  waitFor(answered: Promise<void>): void {
    this.awaitedAnswers++;
    void answered.finally(() => {
      this.awaitedAnswers--;
      this.onResume?.();
    });
  }

  focus(): void {
    this.canvas.focus({ preventScroll: true });
  }

  render(): void {
    this.view.render();
    this.canvas.setAttribute("aria-activedescendant", this.state.cursor ?? "");
    this.onRender?.();
  }

  // Talking to the extension

  /** Takes the extension's new boxes, the end of a request, or both. */
  update(scene: Scene | undefined, completion: Completion | undefined): void {
    const gesture = completion && this.model.settle(completion.serial);
    if (scene) {
      this.isEditable = true;
      this.model.confirm(scene);
      this.frameGraph();
    }
    if (completion?.error) this.recover(gesture, completion.error);
    const wasAwaited = completion !== undefined && completion.serial === this.awaited;
    if (wasAwaited) {
      this.awaited = undefined;
      const kept = gesture?.action === "surround" ? this.state.selection : [];
      if (completion.added.length) this.state.select([...completion.added, ...kept]);
    }
    this.render();
    if (wasAwaited) this.onResume?.();
  }

  /** Queues a request, after whatever the user has begun before it. */
  request(wanted: Request): number {
    this.field.commit();
    this.release();
    const serial = request(wanted);
    if (wanted.kind === "undo" || wanted.kind === "redo") this.awaited = serial;
    return serial;
  }

  perform(gesture: GraphGesture): void {
    if (PLACING_ACTIONS.includes(gesture.action)) {
      gesture = { ...gesture, positions: [...this.model.unplaced(), ...(gesture.positions ?? [])] };
    }
    const serial = this.request({ kind: "gesture", gesture });
    this.model.expect(serial, gesture);
    if (UNPREDICTABLE_ACTIONS.includes(gesture.action)) this.awaited = serial;
    this.render();
  }

  /** Shows a gesture that may still be replaced or dropped. `release` sends it. */
  hold(gesture: GraphGesture | undefined): void {
    this.held = gesture;
    this.model.setPreview(gesture);
    this.render();
  }

  release(): void {
    const { held } = this;
    if (!held) return;
    this.held = undefined;
    this.model.setPreview(undefined);
    this.perform(held);
  }

  /**
   * Reports a refused gesture, and gives back the text that was typed for it: in its field, or in
   * the message if the user is typing something else by now or the box is gone.
   */
  private recover(gesture: GraphGesture | undefined, message: string): void {
    if (gesture?.action === "add" || gesture?.action === "type") {
      const canReopen = !this.field.isOpen && this.isEditable;
      const [box] = gesture.action === "type" ? this.model.get(gesture.id) : [];
      if (canReopen && gesture.action === "add")
        this.addBox(gesture, gesture.from, gesture.content);
      else if (canReopen && box) this.editBox(box, gesture.content);
      else message += `\nThis text was not stored:\n${gesture.content}`;
    }
    this.onFailure?.(message);
  }

  // Typing

  /** Opens a field for a new box, at coordinates of the file. Some boxes may lead to the new one. */
  addBox(at: Point, sources: BoxKey[] = [], draft = ""): void {
    const position = { x: Math.max(at.x, 0), y: Math.max(at.y, 0) };
    const from = this.model
      .get(sources)
      .filter((box) => !isFinal(box))
      .map(({ id }) => id);
    this.field.open({
      label: "Content",
      value: draft,
      placeholder: EMPTY_WORD,
      isContent: true,
      anchor: () => this.camera.toWindow(this.model.toPicture(position)),
      commit: (text, isConfirmed) => {
        if (!text.trim() && !isConfirmed) return;
        const key = crypto.randomUUID();
        this.state.select([key]);
        this.perform({
          action: "add",
          key,
          ...position,
          from,
          content: text.trim() ? text : EMPTY_WORD,
        });
      },
    });
  }

  /** Opens a field in a box. As in Unitex, confirming an empty field deletes the box. */
  editBox(box: Box | undefined, draft?: string): void {
    if (!box || isFinal(box)) return;
    const { id, content } = box;
    if (content === null) {
      this.onFailure?.("Unitex's notation cannot express this box. Edit it in the text.");
      return;
    }
    this.state.select([id]);
    this.render();
    this.field.open({
      label: "Content",
      value: draft ?? content,
      // Typing replaces a single line, as in Unitex. A long list is more likely to be extended.
      isSelected: draft === undefined && !content.includes("\n"),
      placeholder: "",
      isContent: true,
      anchor: () => this.camera.toWindow(this.model.toPicture(this.model.boxes.get(id) ?? box)),
      commit: (text, isConfirmed) => {
        if (text === content || (!text.trim() && !isConfirmed)) return;
        if (!text.trim() && !box.isInitial) this.perform({ action: "delete", id: [id] });
        else this.perform({ action: "type", id: [id], content: text.trim() ? text : EMPTY_WORD });
      },
    });
  }

  /** Asks for a name or another short text, in a field beside the selection. */
  askForName(label: string, use: (name: string) => void): void {
    this.field.open({
      label,
      value: "",
      placeholder: label,
      isContent: false,
      anchor: () => this.besideSelection(),
      commit: (text) => {
        if (text.trim()) use(text.trim());
      },
    });
  }

  // Linking and moving

  /** Returns the gesture that links some boxes to others, or unlinks them if all are linked. */
  toggleLinks(sources: Iterable<BoxKey>, targets: Iterable<BoxKey>): GraphGesture | undefined {
    const boxes = this.model.get(sources).filter((box) => !isFinal(box));
    const to = this.model.get(targets).map(({ id }) => id);
    if (!boxes.length || !to.length) return undefined;
    const areLinked = boxes.every((box) => to.every((key) => box.targets.includes(key)));
    return { action: areLinked ? "unlink" : "link", id: boxes.map(({ id }) => id), to };
  }

  /** Returns the gesture that shifts boxes, but not off Unitex's page, which begins at 0. */
  shift(boxes: Box[], by: Point): GraphGesture {
    const limit = (axis: "x" | "y") =>
      Math.max(by[axis], Math.min(-Math.min(...boxes.map((box) => box[axis])), 0));
    const [right, down] = [limit("x"), limit("y")];
    return {
      action: "move",
      positions: boxes.map(({ id, x, y }) => ({ id, x: x + right, y: y + down })),
    };
  }

  // The view

  showMenu(items: MenuItem[], at = this.besideSelection()): void {
    this.tooltip.hide();
    showMenu(items, at, () => this.focus());
  }

  /** Returns a point of the window below the selection, or else in the middle of the picture. */
  besideSelection(): Point {
    const boxes = this.selected;
    if (!boxes.length) return { x: innerWidth / 3, y: innerHeight / 3 };
    const { left, bottom } = enclose(boxes.map((box) => this.model.boundsOf(box)));
    const { x, y } = this.camera.toWindow({ x: left, y: bottom });
    return { x, y: y + 20 };
  }

  /** Pans to the first of some boxes, unless one of them can be seen already. */
  revealAny(keys: BoxKey[]): void {
    const rectangles = this.model.get(keys).map((box) => this.model.boundsOf(box));
    const { visible } = this.camera;
    const [first] = rectangles;
    if (first && !rectangles.some((bounds) => overlap(bounds, visible))) this.camera.reveal(first);
  }

  graphBounds(): Bounds {
    return enclose([...this.model.boxes.values()].map((box) => this.model.extentOf(box)));
  }

  private updateScrollbars(): void {
    const graph = this.graphBounds();
    for (const scrollbar of this.scrollbars) scrollbar.update(graph);
  }

  private frameGraph(): void {
    const initial = [...this.model.boxes.values()].find((box) => box.isInitial);
    if (!initial) return;
    if (!savedState().scale) saveState({ scale: this.model.scale });
    this.camera.frameOnce(this.graphBounds(), this.model.boundsOf(initial));
    this.updateScrollbars();
  }
}
