// The heap of a Java program that is given as the body of main and other members of its class.
import { HeapFacts } from "../../src/frontends/java/heap/facts.ts";
import { PointsTo } from "../../src/frontends/java/heap/points-to.ts";
import { ClassReader } from "../../src/frontends/java/read/classes.ts";
import { normalSource } from "../../src/frontends/line-ends.ts";
import { parseTree } from "../../src/frontends/syntax-tree.ts";

export async function heapOf(body, members = "") {
  const imports = ["", ".concurrent", ".concurrent.atomic", ".stream"].map(
    (name) => `import java.util${name}.*;`,
  );
  const text = `${imports.join("")} class Main { ${members}
    public static void main(String[] args) throws Exception { ${body} } }`;
  const source = normalSource(text, "Main.java");
  const tree = await parseTree("java", text, (at, _, message) => {
    throw new Error(`${message}: ${text.slice(at)}`);
  });
  const reader = new ClassReader();
  reader.read([{ source, tree }], () => {});
  const heap = new PointsTo(reader.classes);
  const main = heap.start(reader.classes.find(({ name }) => name === "Main").methods.get("main")[0]);
  heap.settle();
  const nodes = heap.contexts.flatMap((context) =>
    [...context.values.keys()].map((node) => ({ node, context })),
  );
  return { heap, facts: new HeapFacts(heap, main), nodes };
}
