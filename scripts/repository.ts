import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// Found by the package's name, since this file runs both from scripts/ and from build/scripts/.
const ROOT = dirname(createRequire(import.meta.url).resolve('vcycle/package.json'));

/** The absolute form of a path from the repository's root. */
export function inRepository(...path: string[]): string {
  return join(ROOT, ...path);
}
