import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { type Job, once, type ReportOf, type SettingsOf, scriptOf } from './measure.js';

export const INSTALL_MPI = 'apt-get install openmpi-bin';

/** Open MPI's flags for so many ranks. */
export function placement(ranks: number): string[] {
  return [
    ...(process.getuid?.() === 0 ? ['--allow-run-as-root'] : []),
    ...(ranks > availableParallelism() ? ['--oversubscribe'] : ['--use-hwthread-cpus']),
  ];
}

/** Open MPI's launcher, which hypre gets too, or undefined. */
export function findLauncher(): string | undefined {
  return ['mpirun.openmpi', 'mpirun'].find((command) =>
    spawnSync(command, ['--version'], { encoding: 'utf8' }).stdout?.includes('Open MPI'),
  );
}

/** `measure`, for a job that runs on several ranks. */
export function measureOnRanks<J extends Job>(
  ranks: number,
  job: string,
  settings: SettingsOf<J>,
): ReportOf<J> {
  const command = [process.execPath, '--expose-gc', scriptOf(job), JSON.stringify(settings)];
  const args = [...placement(ranks), '-np', String(ranks), ...command];
  return once(args, () => {
    const { status, stdout, stderr } = spawnSync(findLauncher() ?? 'mpirun', args, {
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(stderr.trim());
    return JSON.parse(stdout);
  });
}

/** The other end of `measureOnRanks`. An error ends all ranks. */
export async function runOnRanks<Settings>(
  world: { rank: number },
  job: (settings: Settings) => unknown,
): Promise<void> {
  const report = await job(JSON.parse(process.argv[2]));
  if (world.rank === 0) console.log(JSON.stringify(report));
}
