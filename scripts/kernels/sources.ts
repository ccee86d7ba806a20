// Finds the modules under kernels/, and reads their source files as the compiler needs them.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Source text by path. */
export type Sources = Map<string, string>;

/** A folder with an index.ts, which becomes one WebAssembly module. */
export interface KernelModule {
  /** The folder's own name, by which `kernels(name)` finds it. */
  readonly name: string;
  readonly entry: string;
  readonly sources: Sources;
}

export const REAL_FILE = join('kernels', 'common', 'real.ts');

const DESTRUCTURING = /const \{([\w\s,:]+)\} = ([\w.[\]]+);/g;

/** `const { a, b: c } = record;` as `const a = record.a, c = record.b;`, on as many lines. */
function spellOut(statement: string, fields: string, record: string): string {
  const locals = [...fields.matchAll(/(\w+)(?:: (\w+))?/g)].map(
    ([, field, local = field]) => `${local} = ${record}.${field}`,
  );
  return `const ${locals.join(', ')};${statement.replace(/[^\n]/g, '')}`;
}

/** Linters cannot parse a decorator on a function, and AssemblyScript has no destructuring. */
function toAssemblyScript(text: string): string {
  return text.replace(/^(\s*)\/\/ @inline\r?$/gm, '$1@inline').replace(DESTRUCTURING, spellOut);
}

function collect(path: string, sources: Sources): Sources {
  if (sources.has(path)) return sources;
  const text = toAssemblyScript(readFileSync(path, 'utf8'));
  sources.set(path, text);
  for (const [, target] of text.matchAll(/from '(\.[^']+)'/g)) {
    collect(join(dirname(path), `${target}.ts`), sources);
  }
  return sources;
}

export function findModules(): KernelModule[] {
  return readdirSync('kernels', { recursive: true, encoding: 'utf8' })
    .filter((path) => basename(path) === 'index.ts')
    .sort()
    .map((path) => join('kernels', path))
    .map((entry) => ({
      name: basename(dirname(entry)),
      entry,
      sources: collect(entry, new Map()),
    }));
}
