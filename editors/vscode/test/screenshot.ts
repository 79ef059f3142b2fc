/** Takes the manual's screenshots of the graph editor and of the English SCSL example, in a real VS Code. */

import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { GraphEditorPage } from "./graphEditor";
import { ROOT, test } from "./workbench";

const THEMES = { light: "Default Light Modern", dark: "Default Dark Modern" };

/** A graph that calls the subgraphs of the example "appointments". */
const MEETING = `#Unigraph
#
16
"<E>" 40 170 1 2 
"" 1180 170 0 
"$host(" 90 170 1 3 
":person" 130 170 1 4 
"$host)" 215 170 2 5 6 
"will" 275 100 1 7 
"meets+sees+visits" 310 170 1 8 
"<V:W>" 350 100 1 8 
":person" 450 170 3 9 11 13 
"on" 560 80 1 10 
":day" 630 80 3 11 13 15 
"at" 720 170 1 12 
":time" 780 170 2 13 15 
"in" 870 250 1 14 
":place" 930 250 1 15 
"<E>/ [$host$]" 1050 170 1 1 
`;

const DIARY = `The week begins early. Dr Lee meets the dean on Monday, as she always does.
After lunch, Mrs Ada King sees Dr. Lee on Friday evening in room 12 to plan the exams.
We hear that Mr. Kim will see a new student at noon, if the train is on time.
As agreed, Dr Lee will meet Mr Kim on 1 March at 14:05 and nobody else.
Before the holidays a student meets Mr Kim on 21 October 2025 in the old library for tea.
The minutes say that Mr Kim sees the dean at midnight, which must be a mistake.
Finally, Dr Lee meets a student in room 4 and locks up.
`;

for (const [name, theme] of Object.entries(THEMES)) {
  test(`the graph editor with the ${name} theme`, async ({ code }) => {
    await code.page.setViewportSize({ width: 1320, height: 720 });
    rmSync(code.folder, { recursive: true });
    cpSync(join(ROOT, "examples/appointments"), code.folder, { recursive: true });
    code.write("meeting.grf", MEETING);
    code.write("diary.txt", DIARY);
    const settings = {
      "workbench.colorTheme": theme,
      "breadcrumbs.enabled": false,
      "workbench.editor.openSideBySideDirection": "down",
    };
    await code.launch("appointment.gtest", { settings });
    await code.command("View: Toggle Primary Side Bar Visibility");
    const graph = await GraphEditorPage.open(code, "meeting.grf");

    await graph.frame.getByRole("button", { name: "Corpus" }).click();
    await code.pick("diary.txt");
    const concordance = await code.webviewWith(".concordance");
    await graph.frame.getByRole("button", { name: "Fit" }).click();
    await concordance.locator("mark").nth(1).click();
    await expect(graph.canvas.locator(".shape.lit").first()).toBeVisible();
    await code.page.screenshot({ path: join(ROOT, `docs/images/graph-editor-${name}.png`) });
  });

  test(`SCSL with the ${name} theme`, async ({ code }) => {
    rmSync(code.folder, { recursive: true });
    cpSync(join(ROOT, "examples/english-scsl"), code.folder, { recursive: true });
    const settings = { "workbench.colorTheme": theme, "breadcrumbs.enabled": false };
    await code.launch("english.scsl", { settings });

    await code.command("Testing: Focus on Test Explorer View");
    await code.codeLens("english.scsl", "Test").click();
    await expect(code.testRow("english.gtest (Passed)")).toBeVisible();
    await code.expand("english.gtest");

    await code.codeLens("english.scsl", "Run").click();
    const { webview } = code;
    await expect(webview.locator(".tree").first()).toBeVisible();
    await webview.getByLabel("Show features").uncheck();
    await webview
      .getByRole("textbox")
      .fill("Kim saw the man with a telescope.\nThe old dog sleep.");
    await expect(webview.locator(".summary")).toHaveText(["accepted, 2 trees", "rejected"]);

    await code.command("Notifications: Clear All Notifications");
    await code.find("english.scsl", "noun(.1) = pronoun");
    for (let step = 0; step < 3; step++) await code.command("Increase Editor Width");
    for (const key of ["ArrowRight", "Control+ArrowLeft", "Control+Space"]) {
      await code.page.keyboard.press(key);
    }
    await expect(code.page.locator(".suggest-widget")).toContainText("common");
    await code.page.screenshot({ path: join(ROOT, `docs/images/vscode-${name}.png`) });
  });
}
