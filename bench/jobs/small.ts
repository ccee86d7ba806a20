// A whole small program, timed from outside: 1,000 unknowns as a `grid` or as a `matrix`.
import { diffusion, solve } from 'vcycle';

process.on('worker', () => process.stdout.write('worker'));
const grid = diffusion({ shape: [40, 25] });
await solve(process.argv[2] === 'grid' ? grid : grid.toSparse(), new Float64Array(1000).fill(1));
