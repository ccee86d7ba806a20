// Reads one Matrix Market file with vcycle/io and with SciPy, each the best of three.
import { createReadStream, createWriteStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { SparseMatrix } from 'vcycle';
import { readMatrix } from 'vcycle/io';
import { runJob, timed } from '../measure.js';
import { hasPeers, runPython } from '../peers.js';
import { createSystem, type Instance, loadPackage } from '../problems.js';
import { matrixOf } from '../verify.js';

function* lines({ shape, indptr, indices, data }: SparseMatrix): Generator<string> {
  let text = `%%MatrixMarket matrix coordinate real general\n${shape.join(' ')} ${data.length}\n`;
  for (let row = 0; row < shape[0]; row++) {
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      text += `${row + 1} ${indices[k] + 1} ${data[k]}\n`;
    }
    if (row % 1000 === 0 || row === shape[0] - 1) {
      yield text;
      text = '';
    }
  }
}

function timeScipy(path: string): { version: string; seconds: number } | undefined {
  if (!hasPeers()) return undefined;
  const [version, seconds] = runPython('jobs/mmread.py', path).split(' ');
  return { version, seconds: Number(seconds) };
}

async function job(instance: Instance) {
  const A = matrixOf(createSystem(await loadPackage(), instance).A);
  const folder = mkdtempSync(join(tmpdir(), 'vcycle-read-'));
  const path = join(folder, 'A.mtx');
  try {
    await pipeline(lines(A), createWriteStream(path));
    let seconds = Infinity;
    for (let repeat = 0; repeat < 3; repeat++) {
      const run = await timed(() => readMatrix(createReadStream(path, { highWaterMark: 2 ** 20 })));
      if (!A.data.every((value, k) => value === run.value.data[k])) {
        throw new Error('the values that were read differ from those written');
      }
      seconds = Math.min(seconds, run.seconds);
    }
    return { seconds, bytes: statSync(path).size, scipy: timeScipy(path) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export type ReadJob = typeof job;
await runJob(job);
