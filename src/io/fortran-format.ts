// Fortran formats such as (16I5), (1P,4D20.12) or (1X,4(E15.8,1X)), as the columns of their fields.
import type { Lines } from './lines.js';
import { quote } from './origin.js';

export interface FortranField {
  readonly start: number;
  readonly end: number;
  /** The digits after the point, which a field with no point would imply. */
  readonly decimals: number;
  /** kP: a field with no exponent holds 10^k times its value. */
  readonly scale: number;
}

export interface FortranFormat {
  readonly text: string;
  readonly firstLine: readonly FortranField[];
  /** After the first line, Fortran goes back only to the format's last group in parentheses. */
  readonly laterLines: readonly FortranField[];
}

/** A scale, a skip, a tab, a group's start or end, a number, or what has no effect on reading. */
const DESCRIPTOR =
  /(?<scale>[+-]?\d+)P|(?<skip>\d*)X|TR(?<right>\d+)|T(?<tab>\d+)|(?<repeat>\d*)(?:(?<open>\()|(?<kind>E[SN]|[IEDFG])(?<width>\d+)(?:\.(?<decimals>\d+)(?:E\d+)?)?)|(?<close>\))|BN|S[SP]?|[,:]/y;
const MOST_FIELDS = 10_000;

type Descriptor = Record<string, string | undefined>;

export function parseFormat(lines: Lines, text: string): FortranFormat {
  const source = text.replaceAll(' ', '').toUpperCase();
  const descriptors: Descriptor[] = [];
  let parsed = 0;
  for (const match of source.matchAll(new RegExp(DESCRIPTOR, 'gy'))) {
    descriptors.push(match.groups ?? {});
    parsed += match[0].length;
  }
  const inside = descriptors.slice(1, -1);
  let lastGroup = 0;
  let depth = 0;
  inside.forEach(({ open, close }, index) => {
    if (open && depth++ === 0) lastGroup = index;
    if (close) depth--;
  });
  const firstLine = layOut(unroll(inside), 0);
  const laterLines = layOut(unroll(inside.slice(lastGroup)), firstLine.at(-1)?.scale ?? 0);
  const isSound = (fields: FortranField[]) =>
    fields.length > 0 && fields.every(({ start, end }) => start >= 0 && end > start);
  if (parsed === source.length && isSound(firstLine) && isSound(laterLines)) {
    return { text, firstLine, laterLines };
  }
  throw lines.error(`expected a Fortran format such as (16I5) or (4E20.12), found ${quote(text)}`);
}

/** The descriptors with every repeat written out, as far as any line could need. */
function unroll(descriptors: readonly Descriptor[]): Descriptor[] {
  const groups = [{ repeat: 1, items: [] as Descriptor[] }];
  const append = (items: readonly Descriptor[], repeat: number) => {
    const target = groups[groups.length - 1].items;
    const count = Math.min(repeat * items.length, MOST_FIELDS - target.length);
    for (let k = 0; k < count; k++) target.push(items[k % items.length]);
  };
  for (const descriptor of descriptors.slice(0, MOST_FIELDS / 100)) {
    const repeat = Number(descriptor.repeat || 1);
    const closed = descriptor.close && groups.length > 1 ? groups.pop() : undefined;
    if (closed) append(closed.items, closed.repeat);
    else if (descriptor.open) groups.push({ repeat, items: [] });
    else append([descriptor], repeat);
  }
  return groups[0].items;
}

function layOut(descriptors: readonly Descriptor[], firstScale: number): FortranField[] {
  const fields: FortranField[] = [];
  let column = 0;
  let scale = firstScale;
  for (const { kind, width, decimals = 0, skip, right, tab, scale: power } of descriptors) {
    if (power) scale = Number(power);
    if (skip !== undefined || right) column += Number(skip || right || 1);
    if (tab) column = Number(tab) - 1;
    if (!kind) continue;
    const meaning =
      kind === 'I' ? { decimals: 0, scale: 0 } : { decimals: Number(decimals), scale };
    fields.push({ start: column, end: column + Number(width), ...meaning });
    column += Number(width);
  }
  return fields;
}
