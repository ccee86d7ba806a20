// Compiles and instantiates the embedded WebAssembly, a module at a time, when it is first used.
import type { Precision } from './arena.js';
import { callFrame, parseFields } from './arguments.js';
import type { EmbeddedModule } from './embedding.js';
import {
  coreModules,
  fileModules,
  type GenericModules,
  gridModules,
  type SingleModules,
} from './generated/kernels.js';
import { heap } from './heap.js';
import { functionsOf, type RangeKernel } from './job.js';
import { bytesOfCharacters } from './platform.js';

function load(folder: string, embedded: EmbeddedModule, precision?: Precision): object {
  const binary = embedded[precision ?? 'any'];
  if (!binary) throw new TypeError(`the kernels of ${folder} have no such precision`);
  const module = bytesOfCharacters(binary.text);
  // Kernels use no atomics, so the builds for shared and unshared memory differ in this one bit.
  if (heap().shared) module[binary.sharedFlagAt] |= 2;
  const instance = new WebAssembly.Instance(new WebAssembly.Module(module), {
    env: { memory: heap().memory, thread: 0 },
  });
  const entries = functionsOf(instance).map(([name, call], index) => {
    const signature = embedded.signatures[index];
    const parameters = parseFields(signature);
    const encode = (args: object): number[] => callFrame.open(parameters, args, precision);
    const kernel: RangeKernel = { name: `${folder}.${name}`, module, index, call, encode };
    if (signature.startsWith('#')) return [name, kernel];
    const callOnce = (args: object): number | void => {
      const result = call(...encode(args));
      callFrame.close();
      return result;
    };
    return [name, callOnce];
  });
  return Object.fromEntries(entries);
}

/**
 * The kernels of one folder under `kernels/`, which needs a precision if it uses `Real`. Those that
 * start with a range are for `Team.run`, and the others are functions of their named arguments.
 */
interface Loader<Name> {
  <Folder extends Name & keyof GenericModules<Real>, Real extends Precision>(
    folder: Folder,
    precision: Real,
  ): GenericModules<Real>[Folder];
  <Folder extends Name & keyof SingleModules>(folder: Folder): SingleModules[Folder];
}

function loaderOf<Name extends string>(modules: Record<Name, EmbeddedModule>): Loader<Name> {
  const loaded = new Map<string, object>();
  return ((folder: Name, precision?: Precision) => {
    const key = `${folder}:${precision ?? ''}`;
    let module = loaded.get(key);
    if (!module) {
      module = load(folder, modules[folder], precision);
      loaded.set(key, module);
    }
    return module;
  }) as Loader<Name>;
}

export const kernels = /* @__PURE__ */ loaderOf(coreModules);
/** Those of grids and of file readers stand apart, so that a bundle which has neither drops them. */
export const gridKernels = /* @__PURE__ */ loaderOf(gridModules);
export const fileKernels = /* @__PURE__ */ loaderOf(fileModules);
