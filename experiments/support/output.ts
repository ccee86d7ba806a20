// Writes the sections that the experiments return.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { markup } from '../../src/report/markup.js';
import { captioned, page, table } from '../../src/report/page.js';
import type { Exhibit, Illustration, Row, Section } from './section.js';

const TITLE = "Hong and Yavneh's experiments, reproduced";

function claimsTable(sections: Section[], conditions: string): Exhibit {
  const rows = sections
    .flatMap(({ claims = [] }) => claims)
    .map(({ statement, measurement, verdict }) => ({
      Claim: statement,
      Measurement: measurement,
      Verdict: verdict,
    }));
  return { name: 'claims', caption: conditions, rows };
}

function exhibits(sections: Section[], conditions: string): (Exhibit & Partial<Illustration>)[] {
  return [
    claimsTable(sections, conditions),
    ...sections.flatMap(({ figures = [], tables = [] }) => [...figures, ...tables]),
  ];
}

/** The page, and a CSV file for each figure and table. Returns the page's path. */
export function writeResults(folder: string, sections: Section[], conditions: string): string {
  mkdirSync(folder, { recursive: true });
  for (const { name, rows } of exhibits(sections, conditions))
    writeFileSync(join(folder, `${name}.csv`), csv(rows));
  const withData = ({ name, caption }: Exhibit) =>
    markup`${caption} Data: <code>${name}.csv</code>.`;
  const tabulate = (exhibit: Exhibit) =>
    markup`<p>${withData(exhibit)}</p>${table(Object.keys(exhibit.rows[0]), exhibit.rows.map(Object.values))}`;
  const body = [
    markup`<p>Every figure of <cite>On Adapting Nesterov's Scheme to Accelerate Iterative Methods for Linear Problems</cite>, by Tao Hong and Irad Yavneh, recomputed with vcycle. The <a href="#claims">claims and their verdicts</a> come last.</p>`,
    ...sections.map(({ title, figures = [], tables = [] }, i) => [
      markup`<h2>${i + 1}. ${title}</h2>\n`,
      figures.map((figure) => captioned(figure.picture, withData(figure))),
      tables.map(tabulate),
    ]),
    markup`<h2 id="claims">The claims</h2>\n${tabulate(claimsTable(sections, conditions))}`,
  ];
  const path = join(folder, 'paper.html');
  writeFileSync(path, page(TITLE, body));
  return path;
}

/** Refills each `<!-- begin NAME -->` to `<!-- end -->` of the Markdown file with that exhibit. A picture keeps its alternative text. */
export function refreshDocs(folder: string, sections: Section[], conditions: string): void {
  const path = join(folder, 'paper.md');
  const all = exhibits(sections, conditions);
  mkdirSync(join(folder, 'figures'), { recursive: true });
  const refill = (_: string, name: string, old: string) => {
    const exhibit = all.find((candidate) => candidate.name === name);
    if (!exhibit) throw new Error(`${path} asks for "${name}", which no experiment makes`);
    const { picture, caption, rows } = exhibit;
    if (picture) writeFileSync(join(folder, 'figures', `${name}.svg`), `${picture.source}\n`);
    const alternative = old.match(/!\[(.*?)\]/)?.[1].replaceAll('\\*', '*') ?? caption;
    const parts = picture
      ? [`![${alternative}](figures/${name}.svg)`, caption]
      : [caption, markdownTable(rows)];
    return [`<!-- begin ${name} -->`, ...parts, '<!-- end -->']
      .map((part) => part.replaceAll('*', '\\*'))
      .join('\n\n');
  };
  writeFileSync(
    path,
    readFileSync(path, 'utf8').replace(/<!-- begin (\S+) -->(.*?)<!-- end -->/gs, refill),
  );
}

function csv(rows: readonly object[]): string {
  const cell = (value: Row[string] = '') =>
    /[",\n]/.test(String(value)) ? `"${String(value).replaceAll('"', '""')}"` : value;
  const header = Object.keys(rows[0]);
  return [header, ...rows.map((row) => header.map((key) => (row as Row)[key]))]
    .map((cells) => `${cells.map(cell).join(',')}\n`)
    .join('');
}

function markdownTable(rows: readonly object[]): string {
  const header = Object.keys(rows[0]);
  const line = (cells: unknown[]) =>
    `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows.map(Object.values)].map(line).join('\n');
}
