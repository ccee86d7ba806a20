// The workloads that make.py writes, and their files.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runPython } from '../peers.js';

const PEERS = ['CHOLMOD', 'MUMPS', 'UMFPACK', 'KLU', 'BoomerAMG', 'GAMG', 'ILU', 'Jacobi'] as const;
type Peer = (typeof PEERS)[number];

export interface Workload {
  about: string;
  /** The likely winner runs first, so that the others can be stopped early. */
  favourite: Peer;
  /** `definite`: symmetric and positive definite, so CHOLMOD factors it. `planar`: a 2D mesh or image. */
  traits: ('definite' | 'planar')[];
}

function workload(about: string, favourite: Peer, ...traits: Workload['traits']): Workload {
  return { about, favourite, traits };
}

export const WORKLOADS: Record<string, Workload> = {
  cantilever: workload('3D elasticity, no coordinates', 'ILU', 'definite'),
  'tied-solid': workload('Two parts, held by multipliers', 'MUMPS'),
  cloth: workload('An implicit step of springs', 'ILU', 'planar'),
  rubber: workload('Plane strain, ν = 0.499', 'CHOLMOD', 'definite', 'planar'),
  plate: workload('Bending, Morley elements', 'CHOLMOD', 'definite', 'planar'),
  'space-frame': workload('Beams, in mixed units', 'CHOLMOD', 'definite'),
  'quadratic-3d': workload('Poisson, degree 2', 'ILU', 'definite'),
  'quartic-2d': workload('Poisson, degree 4', 'CHOLMOD', 'definite', 'planar'),
  discontinuous: workload('Poisson, interior penalty', 'CHOLMOD', 'definite', 'planar'),
  'heat-step': workload('A short implicit step, 3D', 'Jacobi'),
  reservoir: workload('Flow in layered rock', 'BoomerAMG'),
  advection: workload('Streamline diffusion', 'UMFPACK', 'planar'),
  'stokes-2d': workload('Taylor-Hood elements', 'MUMPS', 'planar'),
  'stokes-3d': workload('Taylor-Hood elements', 'MUMPS'),
  'navier-stokes': workload('An Oseen step, Re 1000', 'UMFPACK', 'planar'),
  helmholtz: workload('20 points a wave', 'UMFPACK', 'planar'),
  'eddy-currents': workload('Edge elements, 3D', 'ILU'),
  circuit: workload('Nodal analysis', 'KLU'),
  'optimal-control': workload('An interior-point step', 'MUMPS', 'planar'),
  'pose-graph': workload('A step of robot mapping', 'CHOLMOD', 'definite', 'planar'),
  'surface-poisson': workload('Cotangent Laplacian', 'UMFPACK', 'planar'),
  'surface-fairing': workload('Bi-Laplacian', 'CHOLMOD', 'definite', 'planar'),
  segmentation: workload('Random walker on an image', 'CHOLMOD', 'definite', 'planar'),
  matting: workload('Closed-form image matting', 'CHOLMOD', 'definite', 'planar'),
  'tone-mapping': workload('Edge-preserving smoothing', 'BoomerAMG', 'definite', 'planar'),
  'social-graph': workload('Laplacian with hubs', 'Jacobi'),
  pagerank: workload('Damping 0.99', 'Jacobi'),
  'nearest-neighbours': workload('Label propagation', 'Jacobi'),
  'markov-chain': workload('Three queues in a row', 'BoomerAMG'),
};

const FOLDER = resolve(process.env.VCYCLE_WORKLOADS ?? 'out/workloads');

/** The path of a workload's files, less their endings. They are made if they are missing. */
export function filesOf(name: string, scale: number): string {
  const folder = scale === 1 ? FOLDER : join(FOLDER, `scale-${scale}`);
  const stem = join(folder, name);
  if (!existsSync(`${stem}.b.npy`)) runPython('workloads/make.py', folder, scale, name);
  return stem;
}

export interface PeerRun {
  peer: Peer;
  seconds: number;
  setup: number;
  /** Seconds of processor time. */
  busy: number;
  /** CHOLMOD's counts for its factor. */
  flops?: number;
  nonzeros?: number;
}

/** The runs of those peers that finish and are not clearly slower than one before them. */
export function racePeers(stem: string, peers: readonly Peer[]): PeerRun[] {
  return JSON.parse(runPython('workloads/peers.py', `${stem}.npz`, ...peers));
}

/** A peer stays in the race if it has come within this factor of the fastest. */
const CONTENDER = 1.2;

/** The peers that may be the fastest on a workload. All race once, and the outcome is kept. */
export function contendersOn(name: string, scale: number): Peer[] {
  const stem = filesOf(name, scale);
  const path = `${stem}.peers.json`;
  if (!existsSync(path)) {
    const runs = racePeers(stem, [...new Set([WORKLOADS[name].favourite, ...PEERS])]);
    writeFileSync(path, JSON.stringify(runs.toSorted((one, other) => one.busy - other.busy)));
  }
  const runs: PeerRun[] = JSON.parse(readFileSync(path, 'utf8'));
  return runs.filter((run) => run.busy <= CONTENDER * runs[0].busy).map((run) => run.peer);
}
