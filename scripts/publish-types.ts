// Cuts the compiler's declarations down to what the entry points reach. The rest is internal, and
// would not compile once its `@internal` members are gone.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';

const EMITTED = 'build/types';
const PUBLISHED = 'dist/types';
const DISPOSABLE = '/// <reference lib="esnext.disposable" />\n';

/** Without its internal members, a base class would match anything with a `name`. */
function nominal(text: string): string {
  return text.replace(/^declare abstract class \w+ \{(?!\s*#private)/gm, '$&\n    #private;');
}

/** `entries` maps the name of each published file to its source. */
export async function publishTypes(entries: Record<string, string>): Promise<void> {
  const flags = ['--emitDeclarationOnly', '--noCheck', '--outDir', EMITTED];
  execFileSync(process.execPath, ['node_modules/@typescript/native/bin/tsc', ...flags], {
    stdio: 'inherit',
  });
  const emitted = (source: string) => source.replace(/^src(.*)\.ts$/, `${EMITTED}$1.d.ts`);
  const bundle = await rollup({
    input: Object.fromEntries(Object.entries(entries).map(([name, path]) => [name, emitted(path)])),
    treeshake: { moduleSideEffects: false },
    // Internal declarations name others that the compiler stripped. None of them is kept.
    shimMissingExports: true,
    logLevel: 'silent',
    plugins: [dts()],
  });
  await bundle.write({
    dir: PUBLISHED,
    minifyInternalExports: false,
    plugins: [
      {
        name: 'finish',
        renderChunk: (text) => (text.includes('Symbol.dispose') ? DISPOSABLE : '') + nominal(text),
      },
    ],
  });
  // CommonJS may not import a module's declarations, but a module may import those of CommonJS.
  writeFileSync(`${PUBLISHED}/package.json`, '{ "type": "commonjs" }\n');
  for (const name of Object.keys(entries)) {
    writeFileSync(`${PUBLISHED}/${name}.d.mts`, `export * from './${name}.js';\n`);
  }
  writeFileSync(
    `${PUBLISHED}/worker.d.mts`,
    '// A script for `workerUrl`, with nothing to import.\nexport {};\n',
  );
}
