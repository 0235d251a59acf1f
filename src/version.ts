import { createRequire } from "node:module";

/** The bundler puts every chunk in dist/, so the path is from there. */
export function version(): string {
  return createRequire(import.meta.url)("../package.json").version;
}
