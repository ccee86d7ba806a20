// Compiles each folder of kernels/ that has an index.ts to a WebAssembly module, or to two if it
// uses the type `Real`, and writes the TypeScript side of the boundary.
import { Boundary, describe } from './boundary.js';
import { type Binary, compile } from './compile.js';
import { readKernel, readShared } from './declarations.js';
import { findModules, REAL_FILE } from './sources.js';

const IMPORTS = `import type { HeapArray, Precision } from '../arena.js';
import type { HeapRecord } from '../arguments.js';
import type { EmbeddedModule } from '../embedding.js';
import type { RangeKernel } from '../job.js';`;

/** A bundle has a group's binaries only if it has code that loads one of them. */
const GROUPS = { grid: /[\\/](grid|geometric)[\\/]/, file: /[\\/]io[\\/]/, core: /./ };

/** Returns the text of the generated source files, by name. */
export async function compileKernels(): Promise<Record<string, string>> {
  const modules = findModules();
  const allSources = new Map(modules.flatMap(({ sources }) => [...sources]));
  const boundary = new Boundary(allSources);
  const generic: string[] = [];
  const single: string[] = [];
  const compiled: { group?: string; name: string; lists: string[]; builds: [string, Binary][] }[] =
    [];
  for (const module of modules) {
    const { name, entry, sources } = module;
    const usesReal = sources.has(REAL_FILE);
    const builds: [string, Binary][] = [];
    for (const real of usesReal ? ['f32', 'f64'] : ['any']) {
      if (usesReal) sources.set(REAL_FILE, `export type Real = ${real};`);
      builds.push([real, await compile(entry, sources)]);
    }
    const kernels = builds[0][1].exports.map((kernel) => readKernel(kernel, module));
    const members = kernels.map((kernel) => boundary.signature(kernel));
    (usesReal ? generic : single).push(`  '${name}': {\n    ${members.join('\n    ')}\n  };`);
    const lists = kernels.map(
      ({ ranged, parameters }) => (ranged ? '#' : '') + describe(parameters),
    );
    const group = Object.entries(GROUPS).find(([, pattern]) => pattern.test(entry))?.[0];
    compiled.push({ group, name, lists, builds });
  }
  const tables = Object.keys(GROUPS).map((group) => {
    const members = compiled.filter((module) => module.group === group);
    const rows = members.map(({ name, lists, builds }) => {
      const texts = builds.map(([real, binary]) => [
        real,
        { sharedFlagAt: binary.sharedFlagAt, text: atob(binary.base64) },
      ]);
      return `  '${name}': ${JSON.stringify({ signatures: lists, ...Object.fromEntries(texts) })},`;
    });
    const names = members.map(({ name }) => `'${name}'`).join(' | ');
    return `export const ${group}Modules: Record<${names}, EmbeddedModule> = {\n${rows.join('\n')}\n};`;
  });
  return {
    'constants.ts': `${readShared(allSources).join('\n')}\nexport {};\n`,
    'kernels.ts': `${IMPORTS}
${boundary.recordTypes()}
export interface GenericModules<Real extends Precision> {\n${generic.join('\n')}\n}
export interface SingleModules<Real extends Precision = Precision> {\n${single.join('\n')}\n}
${boundary.recordLayouts()}
${tables.join('\n')}\n`,
  };
}
