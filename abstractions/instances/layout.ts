// What an object's type says about a place in it. It gives names and hints, and no verdict rests on it.
import type { DataType } from "../../cpds/program/data-types.js";

export interface Part {
  /** Such as `.items[2]`. */
  readonly path: string;
  /** The scalar there, and how far into it the place lies. */
  readonly type?: DataType;
  readonly offset: number;
}

export function partAt(whole: DataType | undefined, place: number): Part {
  let [type, offset, path] = [whole, place, ""];
  while (type?.kind === "array" || type?.kind === "record") {
    if (type.kind === "array") {
      type = type.element;
      if (type.size === 0) break;
      path += `[${Math.floor(offset / type.size)}]`;
      offset %= type.size;
    } else {
      const field = type.fields.find(
        (each) => each.offset <= offset && offset < each.offset + each.type.size,
      );
      if (field?.name) path += `.${field.name}`;
      offset -= field?.offset ?? 0;
      type = field?.type;
    }
  }
  return { path, type, offset };
}

/** Places that differ only in their indices have the same shape. Outside all arrays there is none. */
export function shapeAt(type: DataType | undefined, place: number): string | undefined {
  const { path, offset } = partAt(type, place);
  return path.includes("[") ? `${path.replace(/\[\d+\]/g, "[]")}+${offset}` : undefined;
}
