// Checks plain data from callers without a type checker. A misspelt field must not pass as a missing one.
import { didYouMean, NOWHERE, quote, type Reporter } from "../../diagnostics.js";

export class ShapeChecker {
  constructor(private readonly reporter: Reporter) {}

  refuse(path: string, problem: string, hint?: string): never {
    this.reporter.fail(NOWHERE, "bad-description", `${path} ${problem}`, hint);
  }

  fields(value: unknown, path: string, known: readonly string[]): Readonly<Record<string, unknown>> {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      this.refuse(path, "must be an object");
    }
    for (const key in value) {
      if (known.includes(key)) continue;
      this.refuse(path, `has no field ${quote(key)}`, didYouMean(key, known) ?? `it has ${known.join(", ")}`);
    }
    return value as Record<string, unknown>;
  }

  list<T>(value: unknown, path: string, read: (element: unknown, path: string) => T): T[] {
    if (!Array.isArray(value)) this.refuse(path, "must be an array");
    return Array.from(value, (element, index) => read(element, `${path}[${index}]`));
  }

  filledList<T>(value: unknown, path: string, read: (element: unknown, path: string) => T): T[] {
    const list = this.list(value, path, read);
    return list.length > 0 ? list : this.refuse(path, "is empty, so nothing could match it");
  }

  text(value: unknown, path: string): string {
    return typeof value === "string" ? value : this.refuse(path, "must be a string");
  }

  oneOf<T extends string>(value: unknown, path: string, allowed: readonly T[]): T {
    return (
      allowed.find((one) => one === value) ?? this.refuse(path, `must be ${allowed.map(quote).join(" or ")}`)
    );
  }

  /** A position for diagnostics: the line, or NOWHERE. */
  line(value: unknown, path: string): number {
    if (value === undefined || value === 0) return NOWHERE;
    const isLine = typeof value === "number" && Number.isSafeInteger(value) && value > 0;
    return isLine ? value : this.refuse(path, "must be a line number");
  }
}
