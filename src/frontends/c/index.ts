import { mainOf } from "../../../cpds/program/program.js";
import type { Host, Loaded, Sources } from "../front-end.js";
import { withReader } from "./preprocessor/reader.js";
import { readProgram } from "./program.js";

export async function load(sources: Sources, host: Host): Promise<Loaded> {
  const { defines, settings, members: files = [sources] } = sources;
  const { reader, result } = await withReader(settings, defines, host, (one) => readProgram(files, one));
  const { program, warnings } = result;
  const main = mainOf(program).at;
  const { file } = files.find((one) => one.file === program.place(main).file) ?? files[0];
  return {
    models: [{ kind: "program", program, main, file, dataModel: reader.target.dataModel }],
    warnings: [...reader.warnings, ...warnings],
    constants: reader.constants,
    size: program.procedures.reduce((sum, { code }) => sum + code.length, 0),
  };
}
