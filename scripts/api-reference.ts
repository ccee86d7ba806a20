// Writes docs/api.md with TypeDoc, from the doc comments of everything that the package exports.
import { writeFileSync } from 'node:fs';
import {
  Application,
  Comment,
  CommentTag,
  Converter,
  type DeclarationReflection,
  type TypeDocOptions,
} from 'typedoc';
import type { PluginOptions } from 'typedoc-plugin-markdown';
import { SUBPATHS } from './entry-points.js';

const ENTRY = 'build/api.ts';
const CONFIGURATION = 'build/tsconfig.json';
const UNEXPORTED = 'Types that are not exported';
/** The sections of the page, by the folders of src/ that declare their names. */
const SECTIONS: Record<string, RegExp> = {
  Solving: /^(solver|errors|fixed-point|least-squares|eigen)/,
  Operators: /^(operators|sparse)/,
  Iterations: /^iterations/,
  Accelerators: /^(accelerators|spectrum)/,
  Theory: /^theory/,
  'From vcycle/io': /^io/,
  'From vcycle/gallery': /^gallery/,
  'From vcycle/mpi': /^mpi/,
};
const INTRODUCTION = `# API reference

\`npm run docs\` writes this page from the doc comments in \`src/\`. Edit those, not the page.
`;

const OPTIONS: TypeDocOptions & PluginOptions & { placeInternalsInOwningModule: boolean } = {
  plugin: ['typedoc-plugin-missing-exports', 'typedoc-plugin-markdown'],
  entryPoints: [ENTRY],
  tsconfig: CONFIGURATION,
  skipErrorChecking: true,
  logLevel: 'Error',
  excludeInternal: true,
  excludeExternals: true,
  excludeProtected: true,
  placeInternalsInOwningModule: true,
  disableSources: true,
  readme: 'none',
  categoryOrder: [...Object.keys(SECTIONS), '*', UNEXPORTED],
  sort: ['kind', 'source-order'],
  kindSortOrder: ['Function', 'Class', 'Variable'],
  out: 'docs',
  cleanOutputDir: false,
  router: 'module',
  entryFileName: 'api.md',
  hidePageHeader: true,
  hidePageTitle: true,
  useCodeBlocks: true,
  useHTMLAnchors: true,
  expandParameters: true,
  parametersFormat: 'table',
  interfacePropertiesFormat: 'table',
  classPropertiesFormat: 'table',
  typeAliasPropertiesFormat: 'table',
  typeDeclarationFormat: 'table',
  propertyMembersFormat: 'table',
  tableColumnSettings: { hideInherited: true, hideOverrides: true, hideModifiers: true },
};

/** Rules, and the sections that only repeat a signature. */
const REPETITION =
  /^\*{3}\n\n|^#{4,} (Get Signature\n\n|(Parameters|Returns|Extends|Extended by|Inherited from|Overrides|Implementation of)\n\n(.+\n)+\n?)/gm;

function fileUnder(reflection: DeclarationReflection, section: string): void {
  reflection.comment ??= new Comment();
  reflection.comment.blockTags.push(new CommentTag('@category', [{ kind: 'text', text: section }]));
}

export async function writeApiReference(): Promise<void> {
  const exports = Object.values(SUBPATHS).map((path) => `export * from '../${path}';\n`);
  writeFileSync(ENTRY, exports.join(''));
  writeFileSync(CONFIGURATION, JSON.stringify({ extends: '../tsconfig.json', files: ['api.ts'] }));
  const application = await Application.bootstrapWithPlugins(OPTIONS);
  let isExported = true;
  // The plugin adds the missing types when resolution begins.
  application.converter.on(Converter.EVENT_RESOLVE_BEGIN, () => (isExported = false), Infinity);
  application.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    if (!reflection.parent?.isProject()) return;
    const [declaration] = context.getSymbolFromReflection(reflection)?.declarations ?? [];
    const path = declaration?.getSourceFile().fileName.split('/src/').at(-1) ?? '';
    const section = Object.keys(SECTIONS).find((title) => SECTIONS[title].test(path));
    fileUnder(reflection, isExported ? (section ?? 'Other') : UNEXPORTED);
  });
  application.renderer.on('endPage', (page) => {
    // An example in a comment is a fragment, which the test of the manual's samples must not run.
    const text = (page.contents ?? '').replaceAll('```js', '```ts');
    page.contents = `${INTRODUCTION}\n${text.replace(REPETITION, '')}`;
  });
  const project = await application.convert();
  if (!project) throw new Error('TypeDoc could not read src/');
  await application.generateOutputs(project);
}
