import { find } from './common/dom.js';

// Each view starts when it is first shown.
const views: Record<string, () => Promise<{ start(view: HTMLElement): void }>> = {
  paint: () => import('./paint/view.js'),
  accelerate: () => import('./accelerate/view.js'),
  race: () => import('./race/view.js'),
  momentum: () => import('./momentum/view.js'),
  matrix: () => import('./matrix/view.js'),
};
const started = new Set<string>();

async function showView() {
  const name = Object.keys(views).find((key) => location.hash === `#${key}`) ?? 'paint';
  for (const link of document.querySelectorAll<HTMLAnchorElement>('nav a')) {
    const current = link.hash === `#${name}`;
    link.ariaCurrent = current ? 'page' : null;
    find(document, `${link.hash}-view`).hidden = !current;
  }
  if (started.has(name)) return;
  started.add(name);
  const { start } = await views[name]();
  start(find(document, `#${name}-view`));
}

find(document, '#platform').textContent = crossOriginIsolated
  ? 'WebAssembly SIMD and threads'
  : 'One thread: not cross-origin isolated';
addEventListener('hashchange', showView);
// A file is taken in any view. Left alone, the browser would open it in place of the page.
addEventListener('dragover', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  location.hash = '#matrix';
});
addEventListener('drop', (event) => event.preventDefault());
showView();
