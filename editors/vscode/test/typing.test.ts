/** End-to-end tests of typing, with the suggestions and brackets that VS Code has by default. */

import { expect, type Page } from "@playwright/test";
import { test } from "./workbench";

test.afterEach(({ sharedCode: code }) => code.reset());

/** Types a text, and waits until exactly these labels are suggested for it. */
async function typeForSuggestions(page: Page, text: string, labels: string[]): Promise<void> {
  const suggestions = page.locator(".suggest-widget.visible .label-name");
  await page.keyboard.type(text);
  // VS Code opens no list for a word that was typed while it waited for the list of the one before.
  // The last key is then typed again, since Tab treats a list that Ctrl+Space opened differently.
  await expect(async () => {
    await expect(suggestions)
      .toHaveText(labels, { timeout: 2000 })
      .catch(async (error: unknown) => {
        await page.keyboard.press("Backspace");
        await page.keyboard.type(text.slice(-1));
        throw error;
      });
  }).toPass({ timeout: 45_000 });
}

test("Tab keeps a name that was typed in a snippet, and constraints are offered no sections", async ({
  sharedCode: code,
}) => {
  const { keyboard } = code.page;
  const accept = async (typed: string, label: string) => {
    await typeForSuggestions(code.page, typed, [label]);
    await keyboard.press("Tab");
  };
  code.write("typed.scsl", "LABEL lbl = STRING\n");
  await code.open("typed.scsl");
  await expect(code.codeLens("typed.scsl", "Compile")).toBeVisible();
  await keyboard.press("Control+End");

  await accept("deco", "DECORATION");
  await keyboard.type("deco", { delay: 100 });
  await keyboard.press("Tab");
  // This suggestion adds nothing, so the same Tab also leaves the snippet.
  await accept("chain : INTEGER", "INTEGER");
  await keyboard.type("\n");

  await accept("cha", "CHART");
  await keyboard.type("label", { delay: 100 });
  await keyboard.press("Tab");
  for (let pattern = 0; pattern < 2; pattern++) {
    await keyboard.type(".1", { delay: 100 });
    await keyboard.press("Tab");
  }
  await typeForSuggestions(code.page, "cha", ["chain"]);
  await keyboard.press("Control+S");
  await expect
    .poll(() => code.read("typed.scsl").replace(/^\s+/gm, "  "))
    .toBe(
      "LABEL lbl = STRING\nDECORATION deco : SET (chain : INTEGER)\nCHART label\n  TREE   .0(.1)\n  FOREST .1\n  CONSTRAINTS cha",
    );
});

test("in an XML grammar, > closes a tag, Tab keeps a word, and a selection is formatted", async ({
  sharedCode: code,
}) => {
  const { keyboard } = code.page;
  const editor = code.editor("typed.xml");
  const original = code.read("month.graph.xml").replace('<final id="end"/>', '<final   id="end"/>');
  code.write("typed.xml", original.replace("<sequence><word>April</word></sequence>", "HERE"));
  await code.open("typed.xml");
  await expect(code.codeLens("typed.xml", "Compile")).toBeVisible();

  await code.find("typed.xml", "HERE");
  await keyboard.press("Delete");
  await keyboard.type("<sequence  >");
  await expect(editor).toContainText(/<sequence\s+><\/sequence>/);
  await keyboard.type("<wor");
  await expect(code.page.locator(".suggest-widget .focused .label-name")).toHaveText("word");
  await keyboard.press("Enter");
  // VS Code suggests "June" from the words of the file, which must not replace what was typed.
  await typeForSuggestions(code.page, "Jun", ["June"]);
  await keyboard.press("Tab");

  await keyboard.press("Shift+Home");
  await code.command("Format Selection");
  await expect(editor).toContainText("<sequence><word>Jun</word></sequence>");
  await keyboard.press("Control+S");
  await expect.poll(() => code.read("typed.xml")).toBe(original.replace("April", "Jun"));
});

test("an untitled buffer gets its diagnostics", async ({ sharedCode: code }) => {
  await code.command("File: New Untitled Text File");
  await code.command("Change Language Mode");
  await code.pick("SCSL");
  await code.page.keyboard.type("LABEL lbl = STRONG ");
  await expect(code.page.locator(".editor-instance .squiggly-error").first()).toBeVisible();
  await code.command("View: Revert and Close Editor");
});
