import { load } from "../../src/frontends/java/index.js";
import * as cpds from "../../src/index.js";

const filesOf = (texts) => texts.map((text, index) => ({ file: `F${index}.java`, text }));

export const loadJava = (...texts) => load({ members: filesOf(texts), settings: {}, property: "atomicity" });

/** The queries of a Java program that are not safe. */
export async function analyseJava(texts, property = "atomicity") {
  const input = await cpds.load(filesOf([texts].flat()));
  return (await cpds.verify(input, property)).filter(({ verdict }) => verdict !== "safe");
}

/** "safe", "unknown", "deadlock", or the variables of its violations. */
export async function verdictOf(texts, property) {
  const results = await analyseJava(texts, property);
  const names = results.flatMap(({ verdict, location, locations }) =>
    verdict === "violation" ? (locations ?? location ?? "deadlock") : [],
  );
  if (names.length > 0) return [...new Set(names)].sort().join(" ");
  return results.length > 0 ? "unknown" : "safe";
}

const IMPORTS =
  "import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; import java.util.concurrent.locks.*; import java.util.function.*; import java.util.stream.*;";
export const TWICE = (work) => `for (int i = 0; i < 2; i++) new Thread(() -> { ${work} }).start();`;
export const program = (classes, main) =>
  `${IMPORTS} ${classes} class Main { public static void main(String[] args) throws Exception { ${main} } }`;
export const shared = (body) => program(`class C { int n; ${body} }`, `C c = new C(); ${TWICE("c.work();")}`);
export const library = (body) => `${IMPORTS} public class C { ${body} }`;
export const UNLOCKED = "class C { int n; void inc() { n++; } }";

/** ⟦a¦b⟧ is a in the faulty program and b in its fixed twin. */
export async function twinVerdicts(text, property) {
  const [faulty, fixed] = ["$1", "$2"].map((side) => text.replace(/⟦(.*?)¦(.*?)⟧/gs, side));
  return [await verdictOf(faulty, property), await verdictOf(fixed, property)];
}
