/// <reference lib="dom" />

/** Times the graph editor on a graph of 300 boxes, in a real VS Code with a real server. */

import { expect } from "@playwright/test";
import { findExecutable } from "../src/executable";
import { GraphEditorPage } from "./graphEditor";
import { test } from "./workbench";

const BOXES = 300;
const [DRAG_STEPS, EDITS] = [60, 30];
const MAX_REDRAW_MS = 100;
/** A pause in which the checks that follow an edit can finish, as they do while a user thinks. */
const PAUSE_MS = 700;

const CONTENTS = [
  "the <LOWER>+a+an",
  "<NB>/[N]",
  ":mois",
  "<E>",
  "of+in+on+at+by",
  "<WORD><<ing$>>",
  "<FIRST>/<name>",
];

/** A server that also appends every message that it receives to a file outside the workspace. */
const RECORDING_SERVER = `#!/bin/sh
tee -a "$HOME/received" | "${findExecutable("", []) ?? ""}" "$@"
`;

/** Returns a `.grf` with ten boxes in each row, and up to three transitions from each box. */
function largeGraph(): string {
  const lines = ['"<E>" 20 60 1 2 ', '"" 1700 60 0 '];
  for (let box = 2; box < BOXES; box++) {
    const content = box === 2 ? "word" : (CONTENTS[box % CONTENTS.length] ?? "");
    const targets = [box + 1, box + 10].filter((target) => target < BOXES);
    if (box % 10 === 1 || !targets.length) targets.push(1);
    const [x, y] = [100 + ((box - 2) % 10) * 150, 60 + Math.floor((box - 2) / 10) * 100];
    lines.push(`"${content}" ${x} ${y} ${targets.length} ${targets.join(" ")} `);
  }
  return ["#Unigraph", "#", BOXES, ...lines, ""].join("\n");
}

/** Prints the median and the extremes of some times, and returns the median. */
function report(name: string, times: number[]): number {
  const sorted = times.map(Math.round).sort((a, b) => a - b);
  const median = sorted[sorted.length >> 1] ?? NaN;
  console.log(
    `${name}: median ${median} ms, from ${sorted[0] ?? NaN} to ${sorted.at(-1) ?? NaN} ms`,
  );
  return median;
}

/**
 * Runs in the webview. It records the time from each drag event to the end of the next frame, and
 * from each Enter in a box to the end of the first frame that has the server's drawing of the box.
 */
function recordTimes(body: HTMLElement) {
  const times = { drag: [] as number[], edit: [] as number[] };
  const afterFrame = (list: number[], start: number) =>
    requestAnimationFrame(() => setTimeout(() => list.push(performance.now() - start)));
  body.addEventListener("mousemove", ({ buttons, timeStamp }) => {
    if (buttons) afterFrame(times.drag, timeStamp);
  });
  const onKey = ({ key, target, timeStamp }: KeyboardEvent) => {
    if (key !== "Enter" || !(target instanceof HTMLTextAreaElement)) return;
    const drawn = `.shape[data-content="${target.value}"]:not(:has(.provisional))`;
    const observer = new MutationObserver(() => {
      if (!body.querySelector(drawn)) return;
      observer.disconnect();
      afterFrame(times.edit, timeStamp);
    });
    observer.observe(body, { childList: true, subtree: true });
  };
  body.addEventListener("keydown", onKey, { capture: true });
  return times;
}

test(`dragging and editing in a graph of ${BOXES} boxes`, async ({ code }) => {
  const { page } = code;
  code.write(".venv/bin/grammar-ls", RECORDING_SERVER, 0o755);
  code.write("large.grf", largeGraph());
  await code.launch("pom.xml");
  const graph = await GraphEditorPage.open(code, "large.grf");
  await expect(graph.canvas.locator(".shape")).toHaveCount(BOXES);
  const recorder = await graph.frame.locator("body").evaluateHandle(recordTimes);
  await page.waitForTimeout(5 * PAUSE_MS);

  const { x, y } = await graph.middleOf("word");
  await page.mouse.move(x, y);
  await page.mouse.down();
  const received = code.read("../received");
  expect(received).toContain("grammarLs.layout");
  for (let step = 1; step <= DRAG_STEPS; step++) {
    await page.mouse.move(x + 5 * step, y + 2 * step);
    const box = await graph.middleOf("word");
    expect(Math.hypot(box.x - x - 5 * step, box.y - y - 2 * step)).toBeLessThan(2);
  }
  expect(code.read("../received"), "a drag sends the server nothing").toBe(received);
  await page.mouse.up();

  for (let edit = 1; edit <= EDITS; edit++) {
    await graph.press("Enter");
    await graph.type(`word${edit}`);
    await page.waitForTimeout(PAUSE_MS);
    await graph.press("Enter");
    await page.waitForTimeout(PAUSE_MS);
  }
  await expect.poll(async () => (await recorder.jsonValue()).edit).toHaveLength(EDITS);
  const { drag, edit } = await recorder.jsonValue();
  report("a drag, from the pointer to the screen", drag);
  expect(report("an edit, from Enter to the server's drawing", edit)).toBeLessThan(MAX_REDRAW_MS);
});
