// Numbers and methods, as the report words them.
import type { AcceleratorReport } from '../accelerators/accelerator.js';
import { formatCount } from '../format.js';
import type { IterationReport } from '../solver/run/result.js';

const NAMES: Record<string, string> = {
  geometric: 'geometric multigrid',
  'black-box': 'Black Box multigrid',
  algebraic: 'algebraic multigrid',
  'saddle-point': 'a block preconditioner for saddle points',
  direct: 'a sparse factorisation',
  ilu: 'an incomplete factorisation',
  jacobi: 'Jacobi',
  'gauss-seidel': 'Gauss-Seidel',
  richardson: 'Richardson',
  ldlt: 'LDLᵀ',
  lu: 'LU',
  plain: 'no acceleration',
  nesterov: "Nesterov's momentum",
  chebyshev: 'Chebyshev',
  cg: 'conjugate gradients',
  gmres: 'GMRES',
  minres: 'MINRES',
  bicgstab: 'BiCGStab',
  anderson: 'Anderson',
};

/** The settings worth a reader's time, in order. `--json` has the rest. */
const PHRASES: Record<string, (value: string) => string> = {
  coarsening: (value) => `coarsened by ${value}`,
  smoother: (value) => `smoothed by ${value}`,
  order: (value) => `in ${value} order`,
  degree: (value) => `of degree ${value}`,
  damping: (value) => `with a damping of ${value}`,
  blockSize: (value) => `${value} unknowns a node`,
  modes: (value) => `${value} near-null vectors`,
  factorisation: (value) => value,
  ordering: (value) => `ordered by ${value.replaceAll('-', ' ')}`,
  dropTolerance: (value) => `dropping below ${value}`,
  nonzeros: (value) => `${value} nonzeros in the factors`,
  zeroPivots: (value) => `${value} zero pivots`,
  c: (value) => `ending on c = ${value}`,
  applications: (value) => `${value} applications a step`,
  restart: (value) => `restarted every ${value} steps`,
  depth: (value) => `over the last ${value} steps`,
};

export function nameOf(name: string): string {
  return Object.hasOwn(NAMES, name) ? NAMES[name] : name;
}

export function describe({ name, ...settings }: IterationReport | AcceleratorReport): string {
  const values: Record<string, unknown> = settings;
  const spell = (value: unknown) => {
    if (typeof value !== 'number') return nameOf(String(value));
    return Number.isInteger(value) ? formatCount(value) : round(value);
  };
  const phrases = Object.entries(PHRASES)
    .filter(([key]) => values[key] !== undefined)
    .map(([key, phrase]) => phrase(spell(values[key])));
  const { cycle, sweeps } = values;
  const cycles = cycle && sweeps ? [`${String(cycle).toUpperCase()}(${sweeps}) cycles`] : [];
  return [nameOf(name), ...cycles, ...phrases].join(', ');
}

/** Rounds to a few digits, but keeps the distance from 1, which is what sets the speed. */
export function round(value: number, digits = 4): string {
  const nines = Math.floor(-Math.log10(Math.abs(1 - Math.abs(value))));
  return String(Number(value.toPrecision(Math.min(17, Math.max(digits, nines + 2 || 0)))));
}
