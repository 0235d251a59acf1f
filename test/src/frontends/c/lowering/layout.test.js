import { expect, test } from "vitest";
import { checkSyntax, hasCompilerFor } from "../../../../support/compiler.js";
import { drawing } from "../../../../support/integer-programs.js";
import { programOf } from "../../../../support/programs.js";
import { scaled } from "../../../../support/scale.js";

const INTEGERS = [
  ["char", 8],
  ["short", 16],
  ["int", 32],
  ["long", 32],
  ["long long", 64],
  ["_Bool", 1],
];
const OTHERS = ["double", "long double", "void *", "Counter", "_Atomic short", "Loose", "Strict"];
const PRELUDE = `typedef struct { char tag; _Atomic long long count; } Counter;
  typedef long long Loose __attribute__((aligned(2)));
  typedef short Strict __attribute__((aligned(8)));`;

/** The definition of a struct or union, and the expressions that describe its layout. */
function randomRecord(index, earlier) {
  const { below, pick } = drawing(index);
  const attribute = () => pick(["packed", `aligned(${1 << below(6)})`, `packed, aligned(${1 << below(4)})`]);
  const sometimes = () => (below(6) ? "" : `__attribute__((${attribute()}))`);
  const name = `${below(5) ? "struct" : "union"} s${index}`;
  const facts = [`sizeof(${name})`, `_Alignof(${name})`];
  const members = Array.from({ length: below(8) }, (_, i) => {
    const [integer, bits] = pick(INTEGERS);
    if (below(8) === 0) return `${integer} : ${below(2) * below(bits + 1)};`;
    if (below(5) < 2) return `${integer} m${i} : ${1 + below(bits)} ${sometimes()};`;
    const type = pick([integer, integer, pick(OTHERS), earlier.length > 0 ? pick(earlier) : integer]);
    facts.push(`__builtin_offsetof(${name}, m${i})`);
    return `${type} m${i}${below(4) || type === "Strict" ? "" : `[${below(3) + Number(type !== integer)}]`} ${sometimes()};`;
  });
  const text = `${name} { ${members.join(" ")} } ${sometimes()};`;
  return {
    name,
    facts,
    text: below(5) ? text : `#pragma pack(push, ${1 << below(4)})\n${text}\n#pragma pack(pop)`,
  };
}

for (const [dataModel, flag] of [
  ["ilp32", "-m32"],
  ["lp64", "-m64"],
])
  test.runIf(hasCompilerFor(flag))(
    `random structs have the compiler's layout under ${dataModel}`,
    async () => {
      const records = [];
      for (let index = 0; index < scaled(1000); index++)
        records.push(
          randomRecord(
            index,
            records.slice(-3).map(({ name }) => name),
          ),
        );
      const types = [PRELUDE, ...records.map(({ text }) => text)].join("\n");
      const facts = records.flatMap((record) => record.facts);
      const source = `${types}\nunsigned facts[] = {${facts.join()}}; int main(void) { return facts[0]; }`;
      const { initial } = (await programOf(source, { dataModel })).statics.find(
        ({ name }) => name === "facts",
      );
      const values = new Map(initial.map(({ offset, value }) => [offset / 4, value.value]));
      const claims = facts.map((fact, i) => `_Static_assert(${fact} == ${values.get(i) ?? 0}, "${fact}");`);
      expect(checkSyntax(`${types}\n${claims.join("\n")}`, flag).stderr.match(/error.*/g)).toBeNull();
      expect(values.size).toBeGreaterThan(scaled(2000));
    },
  );
