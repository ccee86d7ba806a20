import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { describeMachine } from './machine.js';
import { installPeers } from './peers.js';
import { formatSuite, formatTargets } from './report.js';
import { type BySize, type NamedCase, type Outcome, type Results, withSummary } from './suite.js';
import { suites } from './suites/index.js';
import { contendersOn, WORKLOADS } from './workloads/catalog.js';

const USAGE = `Usage: npm run bench -- [FLAGS] [SUITE | SUITE/CASE ...]
  --setup     install the native peers, make the workloads, and race all peers once
  --list      print the suites and their cases
  --quick     small sizes, to check that the benchmark runs
  --scale S   multiply the unknowns of the workloads by S
  --docs      rewrite the manual's tables of the suites named, after running them;
              with no names, run nothing and rewrite all that out/bench.json holds`;

function quit(message: string): never {
  console.error(message);
  process.exit(2);
}

function parseCommandLine() {
  const flag = { type: 'boolean', default: false } as const;
  try {
    return parseArgs({
      allowPositionals: true,
      options: {
        quick: flag,
        list: flag,
        docs: flag,
        setup: flag,
        scale: { type: 'string' },
        help: flag,
      },
    });
  } catch (error) {
    return quit(`${(error as Error).message}\n${USAGE}`);
  }
}

function readResults(path: string): Results | undefined {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    return undefined;
  }
}

function allCases(quick: boolean, scale?: number): NamedCase[] {
  const pick: BySize = (full, small) => (quick ? small : full);
  return suites.flatMap((suite) =>
    Object.entries(suite.cases(pick, scale)).map(([name, run]) => ({
      suite,
      name: `${suite.name}/${name}`,
      run,
    })),
  );
}

function select(cases: NamedCase[], names: string[]): NamedCase[] {
  const matches = (one: NamedCase, name: string) => name === one.name || name === one.suite.name;
  const unknown = names.find((name) => !cases.some((one) => matches(one, name)));
  if (unknown) quit(`there is no suite or case "${unknown}"; see --list`);
  if (names.length === 0) return cases.filter((one) => !one.suite.onlyByName);
  return cases.filter((one) => names.some((name) => matches(one, name)));
}

async function attempt({ name, run }: NamedCase): Promise<Outcome> {
  console.error(`running ${name}`);
  try {
    return await run();
  } catch (error) {
    process.exitCode = 1;
    return { notes: [`${name} failed: ${(error as Error).message}`], failed: true };
  }
}

/** Results of cases that are not run again stay in the file, if they are from this machine. */
async function runCases(cases: NamedCase[], path: string): Promise<void> {
  const machine = describeMachine();
  const earlier = readResults(path);
  const results = { machine, cases: earlier?.machine === machine ? earlier.cases : {} };
  const fresh: Outcome[] = [];
  mkdirSync('out', { recursive: true });
  console.log(`${machine}\n`);
  for (const suite of new Set(cases.map((one) => one.suite))) {
    const outcomes: Outcome[] = [];
    for (const one of cases.filter((each) => each.suite === suite)) {
      results.cases[one.name] = await attempt(one);
      outcomes.push(results.cases[one.name]);
      writeFileSync(path, `${JSON.stringify(results, null, 1)}\n`);
    }
    const all = withSummary(suite, outcomes);
    console.log(`\n## ${suite.title}\n\n${formatSuite(suite, all)}\n`);
    fresh.push(...all);
  }
  console.log(`## Targets\n\n${formatTargets(fresh)}\n\nSaved in ${path}`);
}

const { values: flags, positionals: names } = parseCommandLine();
const path = flags.quick ? 'out/bench-quick.json' : 'out/bench.json';
const scale = flags.scale === undefined ? undefined : Number(flags.scale);
if (scale !== undefined && !(scale > 0))
  quit(`--scale must be a positive number, not ${flags.scale}`);
const cases = allCases(flags.quick, scale);
if (flags.help) {
  console.log(USAGE);
} else if (flags.list) {
  console.log(cases.map((one) => one.name).join('\n'));
} else if (flags.setup) {
  installPeers();
  for (const name of Object.keys(WORKLOADS)) {
    console.log(`${name}: ${contendersOn(name, scale ?? 1).join(', ')}`);
  }
} else {
  const onlyRewrites = flags.docs && names.length === 0;
  const chosen = onlyRewrites ? cases : select(cases, names);
  if (flags.quick) console.log('Small sizes: the targets are not meant for these.');
  if (!onlyRewrites) await runCases(chosen, path);
  if (flags.docs) {
    const { rewriteDocs } = await import('./docs.js');
    const results = readResults(path) ?? quit(`${path} is missing; run npm run bench first`);
    rewriteDocs(results, cases, chosen);
  }
}
