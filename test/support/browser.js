// A real browser, if there is one: the program named by CPDS_BROWSER, or a Chromium on PATH.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const folders = (process.env.PATH ?? "").split(delimiter);

export const browserPath =
  process.env.CPDS_BROWSER || NAMES.flatMap((name) => folders.map((one) => join(one, name))).find(existsSync);

export async function launchBrowser() {
  const { chromium } = await import("playwright-core");
  return chromium.launch({
    executablePath: browserPath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}
