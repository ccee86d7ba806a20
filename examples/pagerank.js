// PageRank by the power iteration, and the same step under accelerate.
import { accelerate, nesterov, plain } from 'vcycle';

const PAGES = 20_000;
const SITE = 100;
const DAMPING = 0.99;

let seed = 1;
function random() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

// Most links stay inside their site, and about half are returned.
const links = Array.from({ length: PAGES }, () => []);
for (let page = 0; page < PAGES; page++) {
  for (let count = 0; count < 5; count++) {
    const inSite = page - (page % SITE) + Math.floor(random() * SITE);
    const target = random() < 0.99 ? inSite : Math.floor(random() * PAGES);
    links[page].push(target);
    if (random() < 0.5) links[target].push(page);
  }
}

function step(rank, next) {
  next.fill((1 - DAMPING) / PAGES);
  links.forEach((targets, page) => {
    for (const target of targets) next[target] += (DAMPING * rank[page]) / targets.length;
  });
}

const uniform = new Float64Array(PAGES).fill(1 / PAGES);
for (const accelerator of [plain(), nesterov(), undefined]) {
  const { x, calls } = accelerate(step, uniform, { accelerator });
  const top = x.indexOf(Math.max(...x));
  console.log(
    `${accelerator?.name ?? 'default'}: ${calls} calls, top page ${top} with ${x[top].toExponential(4)}`,
  );
}
