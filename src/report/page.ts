import { type Content, Markup, markup } from './markup.js';

const STYLE = `
body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem; color: #1b1f24; background: #fff;
  font: 16px/1.5 system-ui, sans-serif; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; line-height: 1.25; }
h2 { font-size: 1.2rem; margin-top: 2.5rem; padding-bottom: .25rem; border-bottom: 1px solid #d0d7de; }
figure { margin: 1.5rem 0; }
figure > svg { max-width: 100%; height: auto; }
figcaption { color: #57606a; font-size: .9rem; }
pre { background: #f6f8fa; padding: .75rem; max-height: 20rem; overflow: auto; }
.scroll { overflow-x: auto; margin: 1rem 0; }
table { border-collapse: collapse; font-size: .92rem; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .75rem; border-bottom: 1px solid #e4e8ec; text-align: left; vertical-align: top; }
th[scope=row] { width: 11rem; }
.numbers th, .numbers td { text-align: right; white-space: nowrap; }
.panels { display: flex; flex-wrap: wrap; gap: 1rem; }
@media (max-width: 36rem) {
  body { margin-top: 1rem; }
  th, td { padding-inline: .35rem; }
  .numbers { font-size: .8rem; }
  .facts, .facts :is(tbody, tr, th, td) { display: block; width: auto; padding-inline: 0; }
  .facts th { border: 0; padding-bottom: 0; }
  .facts td { padding-top: 0; }
}
`;

/** A whole page. Its policy forbids scripts and every request, whatever the body holds. */
export function page(title: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
${body}
</body>
</html>
`.source;
}

export function table(
  header: readonly string[],
  rows: readonly (readonly Content[])[],
  kind: 'text' | 'numbers' = 'text',
): Markup {
  const head = header.map((name) => markup`<th scope="col">${name}</th>`);
  const body = rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return markup`<div class="scroll"><table class="${kind}"><tr>${head}</tr>\n${body}</table></div>\n`;
}

/** A table of names and values, which leaves out the names that have no value. */
export function facts(values: Record<string, Content>): Markup {
  const rows = Object.entries(values).map(
    ([name, value]) =>
      value !== undefined && markup`<tr><th scope="row">${name}</th><td>${value}</td></tr>\n`,
  );
  return markup`<div class="scroll"><table class="facts">${rows}</table></div>\n`;
}

export function captioned(picture: Markup, caption: Content): Markup {
  return markup`<figure>${picture}<figcaption>${caption}</figcaption></figure>\n`;
}
