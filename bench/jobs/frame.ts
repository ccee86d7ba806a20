// The pressure solve of a fluid simulation: closed sides, obstacles, a source and a sink that drift,
// and each frame started from the last one's answer.
import { createSolver, diffusion } from 'vcycle';
import { median, runJob, timed } from '../measure.js';
import { verifier } from '../verify.js';

const SOLID = 2;
const TOLERANCE = 1e-4;
const FRAMES = 40;

function field<Values extends Uint8Array | Float64Array>(
  Type: new (length: number) => Values,
  size: number,
  valueAt: (x: number, y: number) => number,
): Values {
  const values = new Type(size * size);
  for (let at = 0; at < values.length; at++) {
    values[at] = valueAt((at % size) / size, Math.floor(at / size) / size);
  }
  return values;
}

function obstacles(size: number, frame: number): Uint8Array {
  return field(Uint8Array, size, (x, y) => {
    const inDisk = Math.hypot(x - 0.4 - frame / 500, y - 0.5) < 0.1;
    const inPlate = Math.abs(x - 0.7) < 0.005 && y < 0.6;
    return inDisk || inPlate ? SOLID : 0;
  });
}

function divergence(size: number, frame: number, mask: Uint8Array): Float64Array {
  const b = field(Float64Array, size, (x, y) => {
    const puff = (cx: number, cy: number) => Math.exp(-400 * ((x - cx) ** 2 + (y - cy) ** 2));
    const ripples = 0.05 * Math.sin(40 * x + frame / 5) * Math.sin(31 * y);
    return puff(0.15, 0.3 + frame / 200) - puff(0.85, 0.7 - frame / 200) + ripples;
  });
  const free = b.filter((_, at) => mask[at] !== SOLID);
  const mean = free.reduce((sum, value) => sum + value) / free.length;
  return b.map((value, at) => (mask[at] === SOLID ? 0 : value - mean));
}

async function job({ size, threads, moving }: { size: number; threads: number; moving: boolean }) {
  const operator = (mask: Uint8Array) =>
    diffusion({ shape: [size, size], boundary: 'neumann', mask });
  let A = operator(obstacles(size, 0));
  const solver = await createSolver(A, { threads });
  const x = new Float64Array(A.size);
  const frames = [];
  for (let frame = 0; frame < FRAMES; frame++) {
    const mask = obstacles(size, moving ? frame : 0);
    const b = divergence(size, frame, mask);
    frames.push(
      await timed(() => {
        if (moving) {
          A = operator(mask);
          solver.update(A);
        }
        return solver.solve(b, { x0: x, out: x, tolerance: TOLERANCE }).iterations;
      }),
    );
    if (frame === FRAMES - 1) verifier({ A }, TOLERANCE)(b, x);
  }
  const warm = frames.slice(FRAMES / 4);
  return {
    seconds: median(warm.map((frame) => frame.seconds)),
    slowest: Math.max(...warm.map((frame) => frame.seconds)),
    iterations: median(warm.map((frame) => frame.value)),
  };
}

export type FrameJob = typeof job;
await runJob(job);
