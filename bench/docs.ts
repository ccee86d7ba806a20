// Rewrites the pages between each `<!-- bench:NAME -->` and the next `<!-- /bench -->`. NAME is a
// suite, one case such as `breakdown/poisson2d`, a suite's short form such as `workloads:digest`, or
// `machine`. A table none of whose cases were measured keeps its figures.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { drawChart } from './chart.js';
import { formatSuite } from './report.js';
import { dataOf, type NamedCase, type Outcome, type Results, withSummary } from './suite.js';
import type { Comparison } from './suites/hypre.js';

const CHART = 'docs/figures/speed.svg';
const MARKED = /(<!-- bench:(\S+) -->)[\s\S]*?(<!-- \/bench -->)/g;

/** Rewrites the tables that show any of the `chosen` among the `cases`. */
export function rewriteDocs(results: Results, cases: NamedCase[], chosen: NamedCase[]): void {
  const measured = cases.filter((one) => one.name in results.cases);
  const outcomes = (some: NamedCase[]): Outcome[] => some.map((one) => results.cases[one.name]);

  function shownBy(name: string): NamedCase[] {
    const some = measured.filter((one) => one.name === name || one.suite.name === name);
    return some.some((one) => chosen.includes(one)) ? some : [];
  }

  function section(marker: string): string | undefined {
    if (marker === 'machine') return `${results.machine}.`;
    const [name, form] = marker.split(':');
    const some = shownBy(name);
    if (some.length === 0) return undefined;
    const { suite } = some[0];
    if (form === 'digest') return suite.digest?.(dataOf(outcomes(some)));
    return formatSuite(
      suite,
      name === suite.name ? withSummary(suite, outcomes(some)) : outcomes(some),
    );
  }

  const manual = readdirSync('docs').filter((name) => name.endsWith('.md'));
  for (const path of ['README.md', ...manual.map((name) => `docs/${name}`)].filter(existsSync)) {
    const page = readFileSync(path, 'utf8').replace(
      MARKED,
      (old, start: string, marker: string, end: string) => {
        const text = section(marker);
        return text === undefined ? old : `${start}\n\n${text}\n\n${end}`;
      },
    );
    writeFileSync(path, page);
  }
  const comparisons = dataOf(outcomes(shownBy('hypre'))) as Comparison[];
  if (comparisons.some((comparison) => comparison.theirs)) {
    mkdirSync(dirname(CHART), { recursive: true });
    writeFileSync(CHART, drawChart(comparisons));
  }
}
