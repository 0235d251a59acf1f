// DVE, the language of the BEEM benchmarks.
import { NOWHERE, quote, Reporter, Source } from "../../../cpds/diagnostics.js";
import { ModelAssembler } from "../../../cpds/pushdown/format/assemble.js";
import { parseSource } from "../../../cpds/syntax-errors.js";
import { loadedModel } from "../cpds/index.js";
import type { Loaded, Sources } from "../front-end.js";
import { parseFile, parseTarget } from "./grammar.generated.js";
import { SystemLowering } from "./lower.js";

export function load({ file, text, defines, settings: { target } }: Sources): Loaded {
  const source = new Source(text, file);
  const syntax = parseSource(
    source,
    parseFile,
    ["guard", "sync", "effect", "state", "init", "trans"],
    (_, rest) => (/^\w+\s*->/.test(rest) ? "transitions are separated by commas" : undefined),
  );
  const reporter = new Reporter(source);
  const assembler = new ModelAssembler(reporter, (at) => source.lineAt(at));
  const { names, assertions } = new SystemLowering(syntax, defines, assembler, reporter);
  const { property, at } = syntax.system;

  if (target) {
    const written = new Source(target.text, target.file);
    const condition = names
      .in(names.shared, new Reporter(written))
      .value(parseSource(written, parseTarget), true);
    assembler.addQuery(
      { text: "target", at },
      { targets: [], when: [{ at: NOWHERE, condition }], expected: null },
    );
  }
  for (const { name, failure } of target || property ? [] : assertions)
    assembler.addQuery(name, { targets: [], when: [{ at: name.at, condition: failure }], expected: null });
  const unchecked = `cpds does not implement property processes, so ${quote(property?.text ?? "")} is not checked`;
  if (property) reporter.warn(property.at, "unsupported", unchecked);

  const constants = syntax.parts.flatMap((part) =>
    part.kind === "variable" && part.isConstant && part.length === null ? part.name.text : [],
  );
  return {
    ...loadedModel({ ...assembler.finish(), constants }, text),
    needsQuery: {
      message: property ? "a property process cannot be checked" : "the model has no assertion",
      hint: "ask for a state, as in --target 'P.critical && Q.critical', or use cpds deadlocks",
    },
  };
}
