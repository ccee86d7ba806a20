// Writes dist/cjs/: the files of dist/ as CommonJS, for Jest and for a Node that cannot require a
// module. There `import` leads to the same files, so that a process has one heap and one pool.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { transform } from 'esbuild';

const FOLDER = 'dist/cjs';

/** Jest's jsdom lacks these two. */
const TEXT_CODING =
  "var { TextDecoder, TextEncoder } = globalThis.TextEncoder ? globalThis : require('node:util');";

export async function writeCommonJs(entries: string[]): Promise<void> {
  mkdirSync(FOLDER);
  writeFileSync(`${FOLDER}/package.json`, '{ "type": "commonjs" }\n');
  const files = new Set(entries.map((name) => `${name}.js`));
  for (const file of files) {
    const source = readFileSync(`dist/${file}`, 'utf8');
    for (const [chunk] of source.matchAll(/chunk-\w+\.js/g)) files.add(chunk);
    const { code } = await transform(source, {
      format: 'cjs',
      platform: 'node',
      supported: { 'dynamic-import': false },
      banner: /new Text(De|En)coder/.test(source) ? `'use strict';\n${TEXT_CODING}` : '',
      define: { 'import.meta.url': '__filename' },
    });
    writeFileSync(`${FOLDER}/${file}`, code);
  }
  for (const name of entries)
    writeFileSync(`${FOLDER}/${name}.mjs`, `export * from './${name}.js';\n`);
}
