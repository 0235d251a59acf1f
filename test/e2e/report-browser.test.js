import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { browserPath, launchBrowser } from "../support/browser.js";
import { MARKUP, ODD_NAMES, report } from "../support/reports.js";
import { isFullRun, scaled } from "../support/scale.js";

/** From 0 for black to 255 for white. */
const lightnessOf = (colour) => Math.max(...colour.match(/\d+/g).slice(0, 3).map(Number));

describe.skipIf(!browserPath)("in a browser (needs Chromium on PATH, or CPDS_BROWSER)", () => {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function open(path, options) {
    const page = await browser.newPage(options);
    onTestFinished(() => page.close());
    const url = pathToFileURL(path).href;
    const troubles = [];
    page.on("request", (request) => request.url() !== url && troubles.push(request.url()));
    page.on("console", (message) => troubles.push(message.text()));
    page.on("pageerror", (error) => troubles.push(error.message));
    await page.goto(url);
    return { page, troubles };
  }

  test("a page asks for nothing, follows the colour scheme and fits a phone", async () => {
    const { path } = await report(["check", "m.cpds", "--policy", "individual"], {
      files: { "m.cpds": ODD_NAMES },
    });
    const { page, troubles } = await open(path, { viewport: { width: 360, height: 700 } });
    const lightness = async (selector, property) =>
      lightnessOf(await page.$eval(selector, (node, name) => getComputedStyle(node)[name], property));
    for (const [media, colorScheme, isDark] of [
      ["screen", "light", false],
      ["screen", "dark", true],
      ["print", "dark", false],
    ]) {
      await page.emulateMedia({ media, colorScheme });
      expect((await lightness("article", "backgroundColor")) < 128).toBe(isDark);
      expect((await lightness(".plot text", "fill")) > 128).toBe(isDark);
    }
    await page.emulateMedia({ media: "screen" });
    expect(await page.locator("h3").innerText()).toBe(MARKUP);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    const [before, after] = await page.$$eval(".row p bdi", (all) =>
      all.map((one) => one.getBoundingClientRect().toJSON()),
    );
    expect(before.left < after.left || before.top < after.top).toBe(true);
    expect(troubles).toEqual([]);
  });

  const doublings = Math.min(12, scaled(12, 9));
  const length = 3 * 2 ** doublings;
  test.runIf(isFullRun)(`any step of a witness of ${length} is one click away`, async () => {
    const { path } = await report(["check", "models/doubling.cpds", `-DD=${doublings}`, "--query", "even"]);
    const { page, troubles } = await open(path);
    const steps = await page.$$eval("li.row", (all) => all.map((one) => one.closest("details").open));
    expect(steps).toHaveLength(length);
    expect(steps.filter(Boolean).length).toBeLessThanOrEqual(500);
    expect([steps[0], steps[750], steps.at(-1)]).toEqual([true, false, true]);
    await page.click(".parts > details:nth-child(4) > summary");
    expect(
      await page.$eval('ol[start="751"] .gutter', (one) => one.checkVisibility() && one.textContent),
    ).toBe("751");
    expect(troubles).toEqual([]);
  });
});
