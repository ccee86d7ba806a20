// Rewrites the parts of the manual that follow from dist/.
import { readFileSync, writeFileSync } from 'node:fs';
import { writeApiReference } from './api-reference.js';
import { sizeTable } from './bundle-sizes.js';

const BROWSERS = 'docs/browsers.md';

await writeApiReference();
const sizes = `<!-- sizes -->\n\n${await sizeTable()}\n\n<!-- /sizes -->`;
writeFileSync(
  BROWSERS,
  readFileSync(BROWSERS, 'utf8').replace(/<!-- sizes -->[\s\S]*<!-- \/sizes -->/, sizes),
);
