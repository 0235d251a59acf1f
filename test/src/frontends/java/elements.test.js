import { describe, expect, it } from "vitest";
import { load } from "../../../../src/frontends/java/index.js";
import { parseProgram, races } from "../../../../src/index.js";
import { program } from "../../../support/java.js";

const run = (work) => `new Thread(() -> { ${work} }).start();`;
const each = (work, before = "") => `for (int t = 0; t < n; t++) { int id = t; ${before} ${run(work)} }`;
const over = (from, to) => run(`for (int i = ${from}; i < ${to}; i++) a[i]++;`);

async function hasRace(body) {
  const text = program("class P { int x; }", `int n = args.length; int[] a = new int[n]; ${body}`);
  const { models } = await load({ members: [{ file: "F.java", text }], settings: {}, property: "data-race" });
  const results = await Promise.all(models.map((model) => races(parseProgram(model.eml()))));
  return results.flat().some(({ verdict }) => verdict !== "safe");
}

describe("races on elements", () => {
  it.each([
    over(0, "n / 2") + over("⟦0¦n / 2⟧", "n"),
    each("a[id]++;", "a[⟦0¦t⟧] = 1;"),
    each("a[id] = a[⟦id + 1¦id⟧];"),
    `${run("a[0]++;")} ${run("a[1]++;")} a[⟦1¦2⟧]++;`,
    `int[][] g = new int[n][n]; for (int[] row : g) ${run("⟦g[0]¦row⟧[0]++;")}`,
    `int[][] g = new int[2][2]; ${run("g[0][1]++;")} int[] row = g[⟦0¦1⟧]; row[1]++;`,
    `P[] all = new P[n]; P one = new P(); for (int i = 0; i < n; i++) all[i] = ⟦one¦new P()⟧; ${each("all[id].x++;")}`,
    `P[] all = new P[n]; for (int i = 0; i < n; i++) all[i] = new P(); ${each("all[id].x = all[⟦(id + 1) % n¦id⟧].x;")}`,
    `P[] all = new P[n]; ${each("own.x++; ⟦all[(id + 1) % n].x++;¦⟧", "P own = all[t] = new P();")}`,
  ])("%s", async (twins) => {
    const [faulty, fixed] = ["$1", "$2"].map((side) => twins.replace(/⟦(.*?)¦(.*?)⟧/g, side));
    expect([await hasRace(faulty), await hasRace(fixed)]).toEqual([true, false]);
  });
});
