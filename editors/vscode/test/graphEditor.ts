/// <reference lib="dom" />

/** A page object for the graph editor, and the scenario that builds a grammar in it from nothing. */

import { expect, type FrameLocator, type Locator } from "@playwright/test";
import type { Workbench } from "./workbench";

interface Point {
  x: number;
  y: number;
}

/** The graph editor that is on the screen. It is driven only by the mouse and the keyboard. */
export class GraphEditorPage {
  readonly canvas: Locator;

  private constructor(
    private readonly code: Workbench,
    readonly frame: FrameLocator,
    /** How long each button and key is held down, in milliseconds. */
    private readonly delay: number,
  ) {
    this.canvas = frame.getByRole("listbox", { name: "Boxes" });
  }

  /** Opens a `.grf`, and waits until it is drawn. */
  static async open(code: Workbench, name: string, delay = 0): Promise<GraphEditorPage> {
    await code.quickOpen(name);
    return GraphEditorPage.shown(code, name, delay);
  }

  /** Waits until a graph is drawn in the active tab. */
  static async shown(code: Workbench, name: string, delay = 0): Promise<GraphEditorPage> {
    await expect(code.activeTab).toContainText(name.replace(/^.*\//, ""));
    return new GraphEditorPage(code, await code.webviewWith(".shape.initial"), delay);
  }

  /** Locates a box by its content, or by the name "initial box" or "final box". */
  box(content: string): Locator {
    return this.canvas.getByRole("option", { name: content, exact: true });
  }

  /** Returns each transition as the names of its two boxes, in alphabetical order. */
  async transitions(): Promise<string[]> {
    const read = (selector: string, names: string[]) =>
      this.canvas
        .locator(selector)
        .evaluateAll(
          (elements, attributes) =>
            elements.map((element) => attributes.map((name) => element.getAttribute(name))),
          names,
        );
    const boxes = await read(".shape", ["id", "aria-label"]);
    const nameOf = (key: string | null) => boxes.find(([id]) => id === key)?.[1];
    const edges = await read(".edge", ["data-source", "data-target"]);
    return edges.map((ends) => ends.map(nameOf).join(" → ")).sort();
  }

  /** Returns the middle of a box or of a part of one, in the coordinates of the page. */
  async middleOf(target: string | Locator): Promise<Point> {
    const locator = typeof target === "string" ? this.box(target).locator(".halo") : target;
    // The server's drawing may replace the element while it is being measured.
    for (;;) {
      const bounds = await locator.boundingBox();
      if (bounds) return { x: bounds.x + bounds.width / 2, y: bounds.y + bounds.height / 2 };
    }
  }

  async click(target: string | Point, modifier?: string): Promise<void> {
    const { mouse, keyboard } = this.code.page;
    const { x, y } = typeof target === "string" ? await this.middleOf(target) : target;
    if (modifier) await keyboard.down(modifier);
    await mouse.click(x, y, { delay: this.delay });
    if (modifier) await keyboard.up(modifier);
  }

  async doubleClick(target: string | Point): Promise<void> {
    const { x, y } = typeof target === "string" ? await this.middleOf(target) : target;
    await this.code.page.mouse.dblclick(x, y, { delay: this.delay });
  }

  async drag(from: Point, to: Point): Promise<void> {
    const { mouse } = this.code.page;
    await mouse.move(from.x, from.y);
    await mouse.down();
    await mouse.move(to.x, to.y, { steps: this.delay ? 5 : 1 });
    await mouse.up();
  }

  async dragLink(source: string, target: string): Promise<void> {
    await this.drag(
      await this.middleOf(this.box(source).locator(".port")),
      await this.middleOf(target),
    );
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.code.page.keyboard.press(key, { delay: this.delay });
  }

  async type(text: string): Promise<void> {
    await this.code.page.keyboard.type(text, { delay: this.delay / 4 });
  }
}

/**
 * Builds a graph with a subgraph, a variable and an output in an empty folder of the workspace,
 * saves it, runs it on a corpus and tests it, all in the picture.
 */
export async function buildAndTestGraph(
  code: Workbench,
  folder: string,
  delay: number,
): Promise<void> {
  const [main, corpus] = [`${folder}/trip.grf`, `${folder}/letter.txt`];
  code.write(main, "");
  code.write(corpus, "We went to Paris, then to Rome, and came back from Paris to rest.\n");
  let graph = await GraphEditorPage.open(code, main, delay);
  const { x, y } = await graph.middleOf("initial box");

  // No step waits for the one before it to be drawn. The first box is left without Enter.
  await graph.doubleClick({ x: x + 70, y });
  await graph.type("to+from");
  await graph.click({ x: x + 220, y }, "Control");
  await graph.type(":city\n");
  await graph.press("n");
  await graph.type("<E>/[$place$]\n");
  await graph.click("initial box");
  await graph.click({ x: x + 80, y });
  await graph.click({ x: x + 230, y });
  await graph.click({ x: x + 80, y }, "Shift");
  await graph.dragLink("<E>/[$place$]", "final box");
  await graph.click(":city");
  await graph.press("s", "Enter");
  await graph.type("place\n");
  await expect
    .poll(() => graph.transitions())
    .toEqual([
      "$place( → :city",
      "$place) → <E>/[$place$]",
      ":city → $place)",
      "<E>/[$place$] → final box",
      "initial box → to\nfrom",
      "to\nfrom → $place(",
    ]);

  await graph.box(":city").locator(".marker").click();
  await expect(graph.frame.getByRole("menu")).toContainText("the subgraph city.grf does not exist");
  await graph.frame.getByRole("menuitem", { name: "Create the subgraph city.grf" }).click();
  const subgraph = await GraphEditorPage.shown(code, "city.grf", delay);
  await expect(subgraph.frame.getByRole("button", { name: "← trip.grf" })).toBeVisible();
  await expect(subgraph.canvas).toBeFocused();
  await subgraph.press("Tab", "n");
  await subgraph.type("Paris");
  await subgraph.press("Shift+Enter");
  await subgraph.type("Rome\n");
  await subgraph.press("l", "Tab", "Enter", "Control+s", "Alt+ArrowLeft");

  graph = await GraphEditorPage.shown(code, main, delay);
  await expect(graph.canvas).toBeFocused();
  await graph.press("Control+s");
  await expect(code.page.locator(".tab.dirty")).toHaveCount(0);
  expect(code.read(`${folder}/city.grf`)).toMatch(/\n"Paris\+Rome" \d+ \d+ 1 1 \n$/);
  await expect(code.page.locator(".editor-group-container")).toHaveCount(1);
  await expect(graph.canvas.locator(".marker")).toHaveCount(0);

  await graph.press("t");
  await graph.type("to Oslo");
  await expect(graph.box(":city")).toHaveClass(/\bstopped\b/);
  await graph.press("Control+Backspace");
  await graph.type("Rome");
  await expect(graph.frame.getByRole("status")).toHaveText("accepted, 1 match: to Rome[Rome]");
  await expect(graph.canvas.locator(".edge.lit")).toHaveCount(6);
  await graph.press("Enter", "ArrowUp", "Enter");
  await expect(code.notification("1 passed, 0 failed")).toBeVisible();
  expect(code.read(`${folder}/trip.gtest`)).toBe(
    "grammar: trip.grf\n\nto Rome\n  => to Rome[Rome]\n",
  );

  await graph.frame.getByRole("button", { name: "Corpus" }).click();
  await code.pick(corpus);
  const concordance = await code.webviewWith(".concordance");
  await expect(concordance.locator("mark")).toHaveText(["to Paris", "to Rome", "from Paris"]);
}
