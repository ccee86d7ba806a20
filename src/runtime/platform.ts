// The one place that knows Node from a browser.
import { workerSource, workerVersion } from './generated/worker.js';
import type { WorkerStart } from './job.js';

export interface WorkerHandle {
  /** Resolves once the worker takes jobs, or to false if it cannot start. */
  ready: Promise<boolean>;
  terminate(): void;
}

export interface Threading {
  /** The cores that this process may use. */
  cores: number;
  /** Whether a new worker starts while the calling thread is busy. */
  startsInBackground: boolean;
  /** In a browser, `url` replaces the embedded script. */
  spawn(start: WorkerStart, onExit: () => void, url?: string | URL): WorkerHandle;
}

const START_MILLISECONDS = 10_000;

function isNode(): boolean {
  return typeof process === 'object' && typeof process.versions?.node === 'string';
}

/** The name is computed so that bundlers leave Node's modules alone. */
function importBuiltin<Module>(name: string): Promise<Module> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ ['node', name].join(':'));
}

export function canShareMemory(): boolean {
  return (
    typeof SharedArrayBuffer === 'function' && (isNode() || globalThis.crossOriginIsolated === true)
  );
}

/** Why the heap is not shared, for `method.notes`. */
export function whyUnshared(): string {
  return canShareMemory() || isNode()
    ? 'ran on one thread, as this device refused shared memory'
    : 'ran on one thread, as the page is not cross-origin isolated; serve it with ' +
        'Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp';
}

/** Why workers did not start, for `method.notes`. */
export function whyNoWorkers(url: string | URL | undefined): string {
  if (isNode()) return 'this process may not start worker threads';
  return url === undefined
    ? 'workers did not start; if a Content-Security-Policy forbids blob: workers, set workerUrl'
    : `workers did not start from ${url}; it must be this version's vcycle/worker.js, served ` +
        "from the page's origin with its Cross-Origin-Embedder-Policy";
}

export function bytesOfCharacters(text: string): Uint8Array<ArrayBuffer> {
  if (isNode()) return Buffer.from(text, 'latin1');
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** An array for a caller that writes all of it. Node can skip the pass that would clear it. */
export function uninitializedDoubles(length: number): Float64Array {
  if (!isNode()) return new Float64Array(length);
  return new Float64Array(Buffer.allocUnsafeSlow(8 * length).buffer, 0, length);
}

/** Lets timers, input and rendering run. */
export function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve) => {
    if (isNode()) {
      // Jest takes the global away under jsdom, and its fake timers never fire.
      const { setImmediate = setTimeout } = process.getBuiltinModule?.('timers') ?? globalThis;
      setImmediate(() => resolve());
    } else {
      // A timer would be clamped to 4 ms, or to a second in a hidden tab.
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => {
        port1.close();
        resolve();
      };
      port2.postMessage(0);
    }
  });
}

/** A container's CPU quota, which `availableParallelism` ignores. */
function quotaCores(fs: typeof import('node:fs')): number {
  // The quota and its period, in version 2 and in version 1 of Linux's control groups.
  for (const files of [['cpu.max'], ['cpu/cpu.cfs_quota_us', 'cpu/cpu.cfs_period_us']]) {
    try {
      const [quota, period] = files
        .flatMap((file) => fs.readFileSync(`/sys/fs/cgroup/${file}`, 'utf8').split(' '))
        .map(Number);
      if (quota > 0) return Math.ceil(quota / period);
    } catch {
      // This system has no such file.
    }
  }
  return Infinity;
}

type NodeModules = [
  typeof import('node:worker_threads'),
  typeof import('node:os'),
  typeof import('node:fs'),
];
const NODE_MODULES = ['worker_threads', 'os', 'fs'];

function nodeThreading([{ Worker }, os, fs]: NodeModules): Threading {
  return {
    cores: Math.min(os.availableParallelism(), quotaCores(fs)),
    startsInBackground: true,
    spawn(start, onExit) {
      const worker = new Worker(workerSource, {
        eval: true,
        workerData: start,
        execArgv: [],
        env: {},
      });
      const ready = new Promise<boolean>((resolve) => {
        worker.once('message', () => resolve(true));
        worker.on('error', () => resolve(false));
        worker.once('exit', onExit);
      });
      worker.unref();
      return { ready, terminate: () => void worker.terminate() };
    },
  };
}

function spawnInBrowser(start: WorkerStart, onExit: () => void, url: string | URL): WorkerHandle {
  const worker = new Worker(url);
  let timer: ReturnType<typeof setTimeout>;
  const ready = new Promise<boolean>((resolve) => {
    // A script at the user's address may be a stale copy, or no worker at all.
    worker.onmessage = (event) => resolve(event.data === workerVersion);
    worker.onerror = () => resolve(false);
    timer = setTimeout(resolve, START_MILLISECONDS, false);
  }).then((started) => {
    clearTimeout(timer);
    if (!started) {
      worker.terminate();
      onExit();
    }
    return started;
  });
  worker.postMessage(start);
  return { ready, terminate: () => worker.terminate() };
}

function browserThreading(): Threading {
  const embedded = URL.createObjectURL(new Blob([workerSource], { type: 'text/javascript' }));
  return {
    cores: navigator.hardwareConcurrency ?? 1,
    startsInBackground: false,
    spawn: (start, onExit, url) => spawnInBrowser(start, onExit, url ?? embedded),
  };
}

/** Undefined before Node 20.16, which can load its own modules only through a promise. */
export function threadingNow(): Threading | undefined {
  if (!isNode()) return browserThreading();
  const modules = NODE_MODULES.map((name) => process.getBuiltinModule?.(name));
  return modules[0] ? nodeThreading(modules as NodeModules) : undefined;
}

export async function loadThreading(): Promise<Threading> {
  return (
    threadingNow() ??
    nodeThreading((await Promise.all(NODE_MODULES.map(importBuiltin))) as NodeModules)
  );
}
