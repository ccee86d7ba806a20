// Compiles each folder of kernels/ that has an index.ts to a WebAssembly module, or to two if it
// uses the type `Real`, and writes the TypeScript side of the boundary.
import { Boundary, describe } from './boundary.js';
import { compile } from './compile.js';
import { readKernel, readShared } from './declarations.js';
import { findModules, REAL_FILE } from './sources.js';

const IMPORTS = `import type { HeapArray, Precision } from '../arena.js';
import type { HeapRecord } from '../arguments.js';
import type { RangeKernel } from '../job.js';`;

/** Returns the text of the generated source files, by name. */
export async function compileKernels(): Promise<Record<string, string>> {
  const modules = findModules();
  const allSources = new Map(modules.flatMap(({ sources }) => [...sources]));
  const boundary = new Boundary(allSources);
  const generic: string[] = [];
  const single: string[] = [];
  const signatures: string[] = [];
  const binaries: string[] = [];
  for (const module of modules) {
    const { name, entry, sources } = module;
    const usesReal = sources.has(REAL_FILE);
    let exported: string[] = [];
    for (const real of usesReal ? ['f32', 'f64'] : ['']) {
      if (usesReal) sources.set(REAL_FILE, `export type Real = ${real};`);
      const { base64, sharedFlagAt, exports } = await compile(entry, sources);
      binaries.push(`  '${name}:${real}': { sharedFlagAt: ${sharedFlagAt}, base64: '${base64}' },`);
      exported = exports;
    }
    const kernels = exported.map((kernel) => readKernel(kernel, module));
    const members = kernels.map((kernel) => boundary.signature(kernel));
    (usesReal ? generic : single).push(`  '${name}': {\n    ${members.join('\n    ')}\n  };`);
    const lists = kernels.map(
      ({ ranged, parameters }) => (ranged ? '#' : '') + describe(parameters),
    );
    signatures.push(`  '${name}': ${JSON.stringify(lists)},`);
  }
  return {
    'constants.ts': `${readShared(allSources).join('\n')}\nexport {};\n`,
    'kernels.ts': `${IMPORTS}
${boundary.recordTypes()}
export interface GenericModules<Real extends Precision> {\n${generic.join('\n')}\n}
export interface SingleModules<Real extends Precision = Precision> {\n${single.join('\n')}\n}
${boundary.recordLayouts()}
/** Each module's kernels in the order of its exports. A # stands for a range. */
export const signatures: Record<string, string[]> = {\n${signatures.join('\n')}\n};
export const binaries: Record<string, { sharedFlagAt: number; base64: string }> = {
${binaries.join('\n')}\n};\n`,
  };
}
