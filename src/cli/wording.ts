// The library's messages name functions and options, and count rows from 0. A user of the command
// line has flags, and files that count from 1.
import { InputError } from '../errors.js';
import { COMPLEX_ADVICE } from '../io/entries.js';
import type { Method } from '../solver/run/result.js';
import { flagName } from './flags.js';
import { ACCELERATORS, ITERATIONS } from './methods.js';

const METHOD_NAMES: Record<string, string> = {
  algebraicMultigrid: 'algebraic',
  blackBoxMultigrid: 'black-box',
  geometricMultigrid: 'geometric',
  chebyshevSmoother: 'chebyshev',
  gaussSeidel: 'gauss-seidel',
};

const SETTINGS = [...Object.values(ITERATIONS), ...Object.values(ACCELERATORS)].flatMap(
  ({ takes }) => takes,
);
const SETTING = `(?:${SETTINGS.join('|')})`;
const COMPOUND_SETTING = SETTINGS.filter((key) => /[A-Z]/.test(key)).join('|');

type Rule = readonly [RegExp, (...matches: string[]) => string];

const methodName = (name: string) => METHOD_NAMES[name] ?? name;

const RULES: readonly Rule[] = [
  // After a failure, no x is written.
  [/ The result holds [^.]*\./g, () => ''],
  [/Raise the limit/, () => 'Raise --max-iterations'],
  [/ask for a tolerance of/, () => 'use --tolerance'],
  [/lower the damping/, () => 'lower --damping'],
  [/name no iteration/, () => 'give no --iteration'],
  [/use jacobi\(\) or gaussSeidel\(\)/, () => 'use --smoother jacobi or red-black'],
  [/use 'aggregation'/, () => 'use --coarsening aggregation'],
  [/\buse (gmres|bicgstab)\b/g, (_, name) => `use --accelerator ${name}`],
  [/gaussSeidel\(\{ order: 'symmetric' \}\)/, () => 'symmetric-gauss-seidel'],
  [
    /\b(\w+)\((?:\{ (\w+): (\S+) \})?\)/g,
    (call, name, key, value) =>
      methodName(name) in ITERATIONS
        ? `--iteration ${methodName(name)}${key ? ` ${flagName(key)} ${value}` : ''}`
        : call,
  ],
  [/\b\w+Multigrid\b/g, (name) => `${methodName(name)} multigrid`],
  [/\b(?:chebyshevSmoother|gaussSeidel)\b/g, methodName],
  [/\bsweeps\[([01])\]/, (_, side) => `--sweeps ${side === '0' ? 'PRE' : 'POST'}`],
  [/\bnearNullSpace\[(\d+)\]/, (_, index) => `column ${Number(index) + 1} of --near-null-space`],
  [/\bapplications: 2/, () => '--applications 2'],
  [new RegExp(`\\b(?:${COMPOUND_SETTING})\\b`, 'g'), flagName],
  // A setting that is a plain word counts as one only where a message gives or asks for its value.
  [new RegExp(`(?<=: |raise |pass |or |takes no )${SETTING}\\b`, 'g'), flagName],
];

/** What is safe to reword in any message: places in a matrix, and the advice on memory. */
export function forCommandLine(message: string): string {
  return message
    .replace(/row \d+(?:, column \d+)? \(counting from 0\)/g, (place) =>
      place.replace(/\d+/g, (index) => String(Number(index) + 1)),
    )
    .replace(COMPLEX_ADVICE, 'only a MATRIX, RHS, --x0 or --mass may be, and not under --mpi')
    .replace(/dispose of other solvers, or (.*) vcycle\/mpi/, '$1 --mpi');
}

/** Only for a method's messages: others quote files, whose words must stay as they are. */
export function inFlags(message: string): string {
  return RULES.reduce(
    (text, [pattern, rewrite]) => text.replace(pattern, rewrite),
    forCommandLine(message),
  );
}

export function methodInFlags(method: Method): Method {
  return { ...method, notes: method.notes.map(inFlags) };
}

/** Throws a method's refusal again, in flags. */
export function refuseInFlags(error: unknown): never {
  if (error instanceof InputError) error.message = inFlags(error.message);
  throw error;
}
