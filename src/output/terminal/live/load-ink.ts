/**
 * Imports a module that uses ink. React and chalk read the environment as they load: this gives them the
 * fast build, and the colours that cpds has chosen.
 */
export async function loadWithInk<Module>(load: () => Promise<Module>, coloured: boolean): Promise<Module> {
  const wanted = { NODE_ENV: "production", FORCE_COLOR: coloured ? "1" : "0", DEV: "false", CI: "false" };
  const before = Object.keys(wanted).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, wanted);
  try {
    return await load();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
