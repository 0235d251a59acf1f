// Where GCC puts the members of a struct or union.
import { alignmentOf, type Layout, type Member, roundUp, sizeOf, type Type } from "./types.js";

export interface Packing {
  readonly isPacked?: boolean;
  readonly aligned?: number;
}

export interface DeclaredMember extends Packing {
  readonly name: string;
  readonly type: Type;
  readonly width?: number;
}

interface Placed extends DeclaredMember {
  readonly bit: number;
  readonly alignment: number;
}

/** Adjacent bit-fields are one memory location, so each is accessed through the bytes of its whole run. */
function withRuns(placed: readonly Placed[], isUnion: boolean): Member[] {
  const members: Member[] = [];
  for (let first = 0, last = 0; first < placed.length; first = ++last) {
    while (!isUnion && placed[last].width && placed[last + 1]?.width) last++;
    const offset = Math.floor(placed[first].bit / 8);
    const size = Math.ceil((placed[last].bit + (placed[last].width ?? 0)) / 8) - offset;
    for (const { name, type, alignment, bit, width } of placed.slice(first, last + 1)) {
      if (width === undefined) members.push({ name, type, offset, alignment });
      else if (name)
        members.push({ name, type, offset, alignment, bits: { from: bit - 8 * offset, count: width, size } });
    }
  }
  return members;
}

/** `pack` is the limit that `#pragma pack` sets. */
export function layOut(
  declared: readonly DeclaredMember[],
  isUnion: boolean,
  whole: Packing,
  pack?: number,
): Layout {
  const capped = (alignment: number) => Math.min(alignment, pack ?? alignment);
  let [end, largest] = [0, whole.aligned ?? 1];
  const placed = declared.map((member): Placed => {
    const { name, type, width, aligned = 1 } = member;
    const isPacked = whole.isPacked || member.isPacked;
    const natural = alignmentOf(type);
    const keepsNatural = !isPacked || (width !== undefined && pack !== undefined);
    const alignment = capped(Math.max(keepsNatural ? natural : 1, aligned));
    let bit = isUnion ? 0 : end;
    if (width === undefined) bit = roundUp(bit, 8 * alignment);
    else if (width === 0) bit = roundUp(bit, 8 * Math.max(natural, aligned));
    else {
      if (member.aligned) bit = roundUp(bit, 8 * capped(aligned));
      const units = Math.ceil(((bit % (8 * natural)) + width) / (8 * natural));
      if (!isPacked && !pack && units > sizeOf(type) / natural) bit = roundUp(bit, 8 * natural);
    }
    if (width === undefined || name) largest = Math.max(largest, alignment);
    end = Math.max(end, bit + (width ?? 8 * (sizeOf(type) || 0)));
    return { name, type, width, bit, alignment };
  });
  const members = withRuns(placed, isUnion);
  const indices = new Map<string, number>();
  for (const [index, { name, type }] of members.entries()) {
    const names = name ? [name] : type.kind === "record" ? type.record.layout?.indices.keys() : undefined;
    for (const each of names ?? []) indices.set(each, index);
  }
  return { members, indices, size: roundUp(Math.ceil(end / 8), largest), alignment: largest };
}
