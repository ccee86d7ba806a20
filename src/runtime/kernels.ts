// Compiles and instantiates the embedded WebAssembly, a module at a time, when it is first used.
import type { Precision } from './arena.js';
import { callFrame, parseFields } from './arguments.js';
import {
  binaries,
  type GenericModules,
  type SingleModules,
  signatures,
} from './generated/kernels.js';
import { heap } from './heap.js';
import { functionsOf, type RangeKernel } from './job.js';
import { decodeBase64 } from './platform.js';

const loaded = new Map<string, object>();

function load(key: string, folder: string, precision?: Precision): object {
  const { base64, sharedFlagAt } = binaries[key];
  const module = decodeBase64(base64);
  // Kernels use no atomics, so the builds for shared and unshared memory differ in this one bit.
  if (heap().shared) module[sharedFlagAt] |= 2;
  const instance = new WebAssembly.Instance(new WebAssembly.Module(module), {
    env: { memory: heap().memory, thread: 0 },
  });
  const entries = functionsOf(instance).map(([name, call], index) => {
    const signature = signatures[folder][index];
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
export function kernels<Folder extends keyof GenericModules<Real>, Real extends Precision>(
  folder: Folder,
  precision: Real,
): GenericModules<Real>[Folder];
export function kernels<Folder extends keyof SingleModules>(folder: Folder): SingleModules[Folder];
export function kernels(folder: string, precision?: Precision): unknown {
  const key = `${folder}:${precision ?? ''}`;
  let module = loaded.get(key);
  if (!module) {
    module = load(key, folder, precision);
    loaded.set(key, module);
  }
  return module;
}
