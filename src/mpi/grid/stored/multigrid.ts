// Black Box multigrid by slabs. As for a constant stencil, a rank runs the ordinary levels on
// windows whose halo is so deep that the error from the cut never reaches the slab.
import type { Corrector, SetupContext } from '../../../iterations/iteration.js';
import type { BlackBoxMultigridOptions } from '../../../iterations/multigrid/black-box/index.js';
import { chooseRule, describeCycle } from '../../../iterations/multigrid/black-box/rule.js';
import { Cycle } from '../../../iterations/multigrid/cycle.js';
import { Hierarchy } from '../../../iterations/multigrid/hierarchy.js';
import type { Smoother } from '../../../iterations/smoother.js';
import type { Vector } from '../../../runtime/arena.js';
import type { Communicator } from '../../communicator.js';
import { haloDepth, TRANSFER_REACH } from '../overlap.js';
import type { Slab, SlabFields } from '../slab.js';
import { buildSlabLevels } from './levels.js';
import { StoredSlabSystem } from './system.js';

/** A coarse row is made of the weights two layers away, which must themselves be right. */
const GALERKIN_REACH = 2 + TRANSFER_REACH;

/** A sweep in the order of the unknowns would carry the cut's error through the whole slab. */
export function suitsWindows(smoother: Smoother | undefined): boolean {
  if (!smoother) return true;
  const { relaxation } = smoother;
  return relaxation?.kind === 'jacobi' || relaxation?.order === 'red-black';
}

export function setUpBlackBox(
  mpi: Communicator,
  context: SetupContext,
  slab: Slab,
  fields: SlabFields,
  options: BlackBoxMultigridOptions,
): Corrector {
  const chosen = chooseRule('blackBoxMultigrid', 'operator', options, context);
  const rule = { ...chosen, cutAxis: 1 << slab.axis };
  const halo = Math.max(GALERKIN_REACH, haloDepth(rule.order, rule.sweeps, false));
  const system = new StoredSlabSystem(mpi, context, slab, fields, halo);
  const { inner, window } = system;
  const needed = inner?.precision ?? context.precision;
  const precision = mpi.any(needed === 'f64') ? 'f64' : 'f32';
  const { levels, tail, summaries, depth } = buildSlabLevels(
    { ...context, precision },
    system,
    rule,
  );
  const coarsest = { summary: tail.summaries[0], solve: tail.solve };
  const cycle = new Cycle(levels, coarsest, options.cycle ?? 'v');
  const fillHalo = window.haloFiller();
  const onWindow = (pass: 'apply' | 'start') => (r: Vector, e: Vector) => {
    fillHalo(r);
    cycle[pass](r, e);
    window.clearHalo(r);
    window.clearHalo(e);
  };
  const { symmetric, parameters } = describeCycle(rule, options);
  return {
    system,
    precision,
    symmetric,
    parameters: { ...parameters, ...(tail.method === 'algebraic' && { algebraicFrom: depth }) },
    hierarchy: new Hierarchy(summaries),
    apply: onWindow('apply'),
    start: options.fullMultigrid ? onWindow('start') : undefined,
  };
}
