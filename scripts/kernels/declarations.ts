// Reads what crosses the kernel boundary from the kernels' source, which the formatter keeps regular.
import { dirname } from 'node:path';
import type { KernelModule, Sources } from './sources.js';

/** A parameter of a kernel, or a field of a record. */
export interface Field {
  readonly name: string;
  /** A scalar's type or a record's name, inside `depth` spans. */
  readonly base: string;
  readonly depth: number;
  /** Whether a caller may leave it out, which passes zero. */
  readonly optional: boolean;
}

export interface KernelDeclaration {
  readonly name: string;
  /** Whether it starts with a range, which a team fills in. */
  readonly ranged: boolean;
  readonly parameters: Field[];
  readonly returns: string;
}

const RANGE = /^\s*_?(begin|block): i32,\s*_?end: i32,?/;
const ALIASES: Record<string, string> = { Ints: 'Span<i32>', Doubles: 'Span<f64>' };

function withoutComments(text: string): string {
  return text.replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, '');
}

function parseField(name: string, type: string, hasDefault = false): Field {
  const spelled = type.replace(/\w+/g, (word) => ALIASES[word] ?? word);
  const words = spelled.split(/[<>]+/).filter(Boolean);
  return {
    name,
    base: words[words.length - 1],
    depth: words.filter((word) => word === 'Span').length,
    optional: hasDefault || words[0] === 'Optional',
  };
}

/** The one match of a pattern in some files, which declares `name`. */
function findOne(name: string, pattern: RegExp, sources: Iterable<[string, string]>): string[] {
  const found = [...sources].flatMap(([path, text]) => {
    const match = pattern.exec(withoutComments(text));
    return match ? [{ path, groups: match.slice(1) }] : [];
  });
  if (found.length === 1) return found[0].groups;
  const places = found.map(({ path }) => path).join(' and ') || 'no file of kernels/';
  throw new Error(`${name} crosses the kernel boundary, and is declared in ${places}`);
}

export function readKernel(name: string, { entry, sources }: KernelModule): KernelDeclaration {
  const pattern = new RegExp(`export function ${name}\\(([^)]*)\\): (\\w+)`);
  const own = [...sources].filter(([path]) => dirname(path) === dirname(entry));
  const [list, returns] = findOne(name, pattern, own);
  const parameters = [...list.replace(RANGE, '').matchAll(/(\w+): ([\w<>]+)/g)].map(
    ([, parameter, type]) => parseField(parameter, type),
  );
  return { name, ranged: RANGE.test(list), parameters, returns };
}

/** The fields of an `@unmanaged` class, in order. One that has a default is the kernels' own. */
export function readRecord(name: string, sources: Sources): Field[] {
  const pattern = new RegExp(`@unmanaged\\s+(?:export )?class ${name} \\{([\\s\\S]*?)\\n\\}`);
  const [body] = findOne(`the type ${name}`, pattern, sources);
  return [...body.matchAll(/^ {2}(\w+): ([\w<>]+)( = .+)?;/gm)].map(([, field, type, initial]) =>
    parseField(field, type, initial !== undefined),
  );
}

/** The constants and enums that follow a line `// @shared`, as TypeScript. */
export function readShared(sources: Sources): string[] {
  const pattern = /\/\/ @shared\r?\n(export const [^;]+;|export enum [^}]+\})/g;
  return [...sources.values()].flatMap((text) =>
    [...text.matchAll(pattern)].map(([, declaration]) => declaration.replace(/: \w+ =/, ' =')),
  );
}
