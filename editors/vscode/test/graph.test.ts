/** End-to-end tests of the graph editor. */

import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { buildAndTestGraph, GraphEditorPage } from "./graphEditor";
import { test } from "./workbench";

test.afterEach(({ sharedCode: code }) => code.reset());

/** Returns the text of a `.grf` that has these lines for its boxes. */
const grf = (...boxes: string[]) => ["#Unigraph", "#", boxes.length, ...boxes, ""].join("\n");

// setup.test.ts runs the same scenario with presses that take time.
test("a grammar is built, run and tested in the picture, with presses of no duration", ({
  sharedCode,
}) => buildAndTestGraph(sharedCode, "instant", 0));

test("each gesture is one undo step, and a UTF-16 graph is then saved as it was", async ({
  sharedCode: code,
}) => {
  const original = readFileSync(code.path("saison.grf"));
  writeFileSync(code.path("utf16.grf"), original);
  const graph = await GraphEditorPage.open(code, "utf16.grf");
  const [words, dirtyTab] = ["début\nfin", code.page.locator(".tab.dirty")];
  const [still, before] = [await graph.middleOf("final box"), await graph.transitions()];
  const savedLines = async () => {
    await expect(dirtyTab).toHaveCount(1);
    await graph.press("Control+s");
    await expect(dirtyTab).toHaveCount(0);
    return code.read("utf16.grf", "utf16le").split("\r\n");
  };

  await test.step("a drag changes one line, and moves nothing else", async () => {
    const from = await graph.middleOf(":mois");
    await graph.drag(from, { x: from.x - 170, y: from.y + 5 });
    const oldLines = original.toString("utf16le").split("\r\n");
    const changed = (await savedLines()).filter((line) => !oldLines.includes(line));
    expect(changed).toEqual(['":mois" 230 205 1 1 ']);
    expect(await graph.middleOf("final box")).toEqual(still);
    await graph.press(...Array<string>(3).fill("Shift+ArrowDown"));
  });

  await test.step("a double click edits another box and does not link it", async () => {
    await graph.click("initial box");
    await graph.doubleClick(":mois");
    await graph.press("End");
    await graph.type("+<WO");
    await expect(graph.frame.getByRole("option", { name: "Any word" })).toBeVisible();
    await graph.press("Tab");
    await expect(graph.frame.getByLabel("Content")).toHaveValue(":mois+<WORD");
    await graph.type(">\n");
    await graph.click(words);
    await graph.click(":mois\n<WORD>", "Control");
    await graph.press("a", "Enter");
  });

  await test.step("boxes are copied, deleted, surrounded and extracted", async () => {
    const corner = await graph.middleOf(words);
    await graph.drag(
      { x: corner.x - 50, y: corner.y - 60 },
      { x: corner.x + 150, y: corner.y + 60 },
    );
    await expect(graph.canvas.locator(".shape.selected")).toHaveCount(2);
    await graph.press(
      "Control+c",
      "Control+v",
      "Delete",
      "Control+a",
      "s",
      "m",
      "Enter",
      "Control+a",
    );
    await expect(graph.canvas.locator(".shape.selected")).toHaveCount(6);
    await graph.press("x");
    await graph.type("période\n");
    await expect
      .poll(() => graph.transitions())
      .toEqual([":période → final box", "initial box → :période"]);
    expect(code.read("période.grf")).toContain('":mois+<WORD>"');
    expect((await savedLines()).slice(-4, -2)).toEqual([
      '"<E>/SAISON:" 70 200 1 2 ',
      '"" 600 200 0 ',
    ]);
  });

  // The drag, three nudges, typing, aligning, pasting, deleting, surrounding and extracting.
  await graph.press(...Array<string>(10).fill("Control+z"), "Control+y", "Control+z");
  await expect.poll(() => graph.transitions()).toEqual(before);
  await graph.press("Control+s");
  await expect.poll(() => readFileSync(code.path("utf16.grf")).equals(original)).toBe(true);
  expect(await graph.middleOf("final box")).toEqual(still);
});

test("the picture shows coverage, hover and the matches of a corpus, as plain text", async ({
  sharedCode: code,
}) => {
  const markup = "<img src=x onerror=alert(1)><b>bold</b>";
  code.write(
    "pets.grf",
    grf(
      '"<E>" 70 200 2 2 3 ',
      '"" 400 200 0 ',
      '"cat" 200 150 1 1 ',
      `"<NB>/${markup}" 200 250 1 1 `,
    ),
  );
  code.write("pets.gtest", "grammar: pets.grf\n\ncat\n");
  code.write("pets.txt", "A cat, 2 dogs and a cat.\n");
  const graph = await GraphEditorPage.open(code, "pets.grf");
  const number = graph.box(`<NB>/${markup}`);
  await expect(number).toHaveClass(/\buntested\b/);
  await expect(graph.box("cat")).not.toHaveClass(/\buntested\b/);
  await number.locator(".frame").first().hover();
  await expect(graph.frame.getByRole("tooltip")).toContainText("Digits, up to the last one.");
  await expect(graph.frame.getByRole("tooltip")).toContainText("It accepts, for instance");
  await expect(number.locator("text.output")).toHaveText(markup);

  // The other grammar was a text editor more recently, but the graph has the focus.
  await code.open("clause.scsl");
  await GraphEditorPage.open(code, "pets.grf");
  await code.command("Grammar: Run on a Corpus…");
  await code.pick("pets.txt");
  const concordance = await code.webviewWith(".concordance");
  await expect(graph.canvas.locator(".count")).toHaveText(["3", "2", "1"]);
  await concordance.locator("mark", { hasText: "2" }).click();
  await expect(number).toHaveClass(/\blit\b/);
  await graph.press("ArrowDown");
  await expect(graph.box("cat")).toHaveClass(/\blit\b/);
  await expect(number).not.toHaveClass(/\blit\b/);
  await expect(graph.frame.locator("img, b")).toHaveCount(0);

  await code.command("Grammar: Open Playground");
  await expect(code.activeTab).toContainText("Playground: pets.grf");
  await expect(code.page.locator(".editor-group-container")).toHaveCount(2);
});

test("keys and clicks that come before the server's answer keep their order", async ({
  sharedCode: code,
}) => {
  code.write(
    "hurry.grf",
    grf('"<E>" 70 200 1 2 ', '"" 500 200 0 ', '"a" 200 200 1 3 ', '":later" 350 200 1 1 '),
  );
  const graph = await GraphEditorPage.open(code, "hurry.grf");
  const call = await graph.middleOf(":later");
  await graph.click("a");
  await graph.press("Control+c", "Control+v");
  await graph.click(call);
  await graph.press("Enter", "End");
  await graph.type("+<WO");
  await graph.press("Tab", ">", "Enter");
  await expect(graph.box(":later\n<WORD>").locator(".marker")).toBeVisible();
  await expect(graph.box("a")).toHaveCount(2);

  await graph.press("Control+z", "Control+z", "Control+s");
  await expect(graph.box(":later").locator(".marker")).toBeVisible();
  await graph.press("Control+.", "Enter");
  await expect(code.activeTab).toContainText("later.grf");
});

test("a file that is broken as text shows its error, and is left alone", async ({
  sharedCode: code,
}) => {
  const files = {
    "unclosed.grf": [grf('"<E>" 1 2 1 1 ', '"" 3 4 0 ', '"oops 5 6 0 '), "never closed"],
    "latin.grf": [grf('"<E>" 1 2 1 1 ', '"" 3 4 0 ', '"été" 5 6 0 '), "could not decode"],
  } as const;
  for (const [name, [text, error]] of Object.entries(files)) {
    writeFileSync(code.path(name), text, "latin1");
    await code.quickOpen(name);
    const frame = await code.webviewWith(`[role=alert]:has-text("${name}")`);
    await expect(frame.getByRole("alert")).toContainText(error);
    await frame.getByRole("listbox").dblclick();
    for (const key of ["a", "Enter", "Control+v", "Control+s"]) await code.page.keyboard.press(key);
    await frame.getByRole("button", { name: "Open as text" }).click();
    await expect(code.editor(name)).toContainText("#Unigraph");
    expect(code.read(name, "latin1")).toBe(text);
  }
});

test("an XML graph is edited beside its text, and refused content is given back", async ({
  sharedCode: code,
}) => {
  code.write("names.xml", code.read("month.graph.xml"));
  await code.open("names.xml");
  await code.command("Grammar: Open Picture");
  const graph = await GraphEditorPage.shown(code, "names.xml");
  await graph.click("final box");
  await graph.press("Control+f");
  await graph.type("june\n");
  await graph.press("n");
  await graph.type("<NB\n");
  await expect(graph.frame.getByRole("alert")).toContainText("never closed");
  await graph.type(">\n");
  await graph.dragLink("<NB>", "final box");
  await graph.frame.getByLabel("Sentence").fill("May 3");
  await expect(graph.box("<NB>")).toHaveClass(/\blit\b/);
  await expect(code.editor("names.xml")).toContainText("<number/>");

  await code.replace("names.xml", "</graph>", "x");
  await expect(graph.frame.getByRole("alert")).toContainText("must be fixed first");
  await expect(graph.box("<NB>")).toBeVisible();
  await graph.press("Control+z", "Control+z", "Control+z");
  await expect(graph.box("<NB>")).toHaveCount(0);
  await expect(graph.frame.getByRole("alert")).toBeHidden();
  await expect(code.page.locator(".tab.dirty")).toHaveCount(0);
});
