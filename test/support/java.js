import { load } from "../../src/frontends/java/index.js";
import { atomicity, parseProgram } from "../../src/index.js";

/** The violated queries of a Java program, each with the model that it belongs to. */
export async function analyseJava(...texts) {
  const members = texts.map((text, index) => ({ file: `F${index}.java`, text }));
  const { models, warnings } = await load({ members, settings: {} });
  const violations = [];
  for (const model of models) {
    const results = await atomicity(parseProgram(model.eml()));
    violations.push(
      ...results.filter(({ verdict }) => verdict !== "safe").map((result) => ({ ...result, model })),
    );
  }
  return { models, warnings, violations };
}

/** "safe", "unknown", or the fields of its violations. */
export async function verdictOf(...texts) {
  const { models, violations } = await analyseJava(...texts);
  const sure = violations.filter(({ verdict, model }) => verdict === "violation" && !model.precision.over);
  if (sure.length > 0) return [...new Set(sure.flatMap(({ locations }) => locations))].sort().join(" ");
  return violations.length > 0 || models.some(({ precision }) => precision.under) ? "unknown" : "safe";
}

const IMPORTS =
  "import java.util.*; import java.util.concurrent.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;";
export const TWICE = (work) => `for (int i = 0; i < 2; i++) new Thread(() -> { ${work} }).start();`;
export const program = (classes, main) =>
  `${IMPORTS} ${classes} class Main { public static void main(String[] args) throws Exception { ${main} } }`;
export const shared = (body) => program(`class C { int n; ${body} }`, `C c = new C(); ${TWICE("c.work();")}`);
export const UNLOCKED = "class C { int n; void inc() { n++; } }";

/** ⟦a¦b⟧ is a in the faulty program and b in its fixed twin. */
export async function twinVerdicts(text) {
  const [faulty, fixed] = ["$1", "$2"].map((side) => text.replace(/⟦(.*?)¦(.*?)⟧/g, side));
  return [await verdictOf(faulty), await verdictOf(fixed)];
}
