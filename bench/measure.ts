// Each measurement runs in a process of its own, so that none warms the heap or the code of another.
import { spawnSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

/** The function of a file in jobs/. Its settings and its report travel as JSON. */
export type Job = (settings: never) => unknown;
export type SettingsOf<J extends Job> = Parameters<J>[0];
export type ReportOf<J extends Job> = Awaited<ReturnType<J>>;

export function scriptOf(job: string): string {
  return fileURLToPath(new URL(`jobs/${job}.js`, import.meta.url));
}

/** What jobs/JOB.ts reports. It throws if the job fails, or passes the limit in seconds. */
export function runProcess<J extends Job>(
  job: string,
  settings: SettingsOf<J>,
  limit?: number,
): ReportOf<J> {
  const args = ['--expose-gc', scriptOf(job), JSON.stringify(settings)];
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    timeout: limit && Math.ceil(1000 * limit),
  });
  if (status !== 0) throw new Error(stderr.trim() || `the process ended on ${signal}`);
  return JSON.parse(stdout);
}

const measured = new Map<string, unknown>();

/** Suites that ask for the same measurement share one run. */
export function once<T>(key: unknown[], run: () => T): T {
  const text = JSON.stringify(key);
  if (!measured.has(text)) measured.set(text, run());
  return measured.get(text) as T;
}

export function measure<J extends Job>(job: string, settings: SettingsOf<J>): ReportOf<J> {
  return once([job, settings], () => runProcess<J>(job, settings));
}

/** The other end of `measure`. */
export async function runJob<Settings>(job: (settings: Settings) => unknown): Promise<void> {
  try {
    console.log(JSON.stringify(await job(JSON.parse(process.argv[2]))));
  } catch (error) {
    console.error((error as Error).message);
    process.exitCode = 1;
  }
}

export function fastest<Run extends { seconds: number }>(runs: Run[]): Run {
  return runs.reduce((best, run) => (run.seconds < best.seconds ? run : best));
}

/**
 * The fastest run of each of some rivals. The machine's speed drifts, so they take turns. Its other
 * load only ever adds time, so the fastest run is the most repeatable. No round starts once the runs
 * have taken `enough` seconds.
 */
export function inTurns<Runs extends { seconds: number }[]>(
  rounds: number,
  rivals: [...{ [K in keyof Runs]: () => Runs[K] }],
  enough = Infinity,
): Runs {
  const all: { seconds: number }[][] = [];
  while (all.length < rounds && all.flat().reduce((sum, run) => sum + run.seconds, 0) < enough) {
    all.push(rivals.map((run) => run()));
  }
  return rivals.map((_, at) => fastest(all.map((round) => round[at]))) as Runs;
}

export async function timed<T>(work: () => T): Promise<{ value: Awaited<T>; seconds: number }> {
  const start = performance.now();
  const value = await work();
  return { value, seconds: (performance.now() - start) / 1000 };
}

/** Frees a solve's `x`, so that the next can reuse its pages as hypre reuses its own. */
export async function release({ buffer }: Float64Array): Promise<void> {
  // This makes it young garbage. A full collection would also throw away optimised code.
  structuredClone(buffer, { transfer: [buffer] });
  globalThis.gc?.({ type: 'minor' });
  // Array buffers are freed on another thread.
  await setTimeout(20);
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
