// What flags, and the files beside it, say about a program.
import type { SharedOptions } from "../../refinement/shared/plan.js";
import type { NamedText } from "./pds/parse.js";

export const DATA_MODELS = ["ilp32", "lp64"] as const;

interface CSettings {
  readonly dataModel?: (typeof DATA_MODELS)[number];
  readonly includeDir?: readonly string[];
}

export interface Settings extends Pick<SharedOptions, "contextBound" | "threads" | "method">, CSettings {
  readonly label?: string;
  readonly init?: NamedText;
  readonly target?: NamedText;
  /** The class that starts a Java program. */
  readonly main?: string;
}

/** The settings that make the question. Results and certificates record them. */
export interface Aim extends CSettings {
  readonly label?: string;
  readonly init?: string;
  readonly target?: string;
}

export type SharedFlags = Omit<Settings, keyof Aim> & Aim;

export function aimOf({ label, init, target, dataModel, includeDir }: Settings = {}): Aim {
  return {
    ...(label !== undefined && { label }),
    ...(init && { init: init.text.trim() }),
    ...(target && { target: target.text.trim() }),
    ...(dataModel && { dataModel }),
    ...(includeDir && { includeDir }),
  };
}

/** Leaves out what is not given. */
export function settingsOf(
  { init, target, ...rest }: SharedFlags,
  taken: readonly (keyof Settings)[],
): Settings {
  const all: Settings = {
    ...rest,
    init: init === undefined ? undefined : { file: "--init", text: init },
    target: target === undefined ? undefined : { file: "--target", text: target },
  };
  return Object.fromEntries(taken.flatMap((name) => (all[name] === undefined ? [] : [[name, all[name]]])));
}

type Choices = SharedFlags & Pick<SharedOptions, "policy" | "abstraction">;

/** Two choices of which a search could honour only one. */
export function contradictionIn(choices: Choices): [keyof Choices, keyof Choices] | undefined {
  const { contextBound, threads, method } = choices;
  const ofCpds = (["policy", "abstraction"] as const).find((name) => (choices[name] ?? "auto") !== "auto");
  if (contextBound !== undefined && ofCpds) return ["contextBound", ofCpds];
  if (contextBound !== undefined && method && method !== "context-bounded") return ["contextBound", "method"];
  if (method && method !== "cpds" && ofCpds) return ["method", ofCpds];
  if (threads !== undefined && (method === "thread-modular" || method === "coverability"))
    return ["threads", "method"];
  return undefined;
}
