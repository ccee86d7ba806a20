import type { AcceleratorName, RepeatedJob } from '../jobs/repeated.js';
import type { CycleName, StepJob } from '../jobs/step.js';
import { measure } from '../measure.js';
import { cube, labelOf, mapProblems, type ProblemName, type Shape, square } from '../problems.js';
import { atMost, memory, time, times } from '../report.js';
import type { Outcome, Suite } from '../suite.js';

const ACCELERATORS: AcceleratorName[] = ['default', 'nesterov', 'chebyshev', 'cg', 'gmres'];

function compareSteps(shape: Shape, cycle: CycleName): Outcome {
  const label = `${labelOf('poisson', shape)}, ${cycle}`;
  const { plain, nesterov } = measure<StepJob>('step', { shape, cycle });
  return {
    rows: [[label, time(plain), time(nesterov), times(nesterov / plain)]],
    targets: [atMost(`${label}: a Nesterov step in plain steps`, nesterov / plain, 1.1)],
  };
}

export const step: Suite = {
  name: 'step',
  title: 'The cost of momentum, on one thread',
  columns: ['Cycle', 'Plain step', 'Nesterov step', 'Ratio'],
  cases(pick) {
    const shape = pick([1023, 1023], [127, 127]);
    return {
      jacobi: () => compareSteps(shape, 'Jacobi V(1,0)'),
      'red-black': () => compareSteps(shape, 'Red-black V(1,1)'),
    };
  },
};

function compareAccelerators(problem: ProblemName, size: Shape): Outcome {
  const label = labelOf(problem, size);
  const data = measure<RepeatedJob>('repeated', { problem, size, accelerators: ACCELERATORS });
  const best = Math.min(...data.map((run) => ('failure' in run ? Infinity : run.seconds)));
  const rows = data.map((run, at) => {
    const lead = at === 0 ? label : '';
    if ('failure' in run) return [lead, `${run.name} (${run.failure})`];
    const { name, ran, first, seconds, iterations, peak } = run;
    const title = name === 'default' ? `${name} (${ran})` : name;
    return [
      lead,
      title,
      time(first),
      time(seconds),
      iterations,
      memory(peak),
      times(seconds / best),
    ];
  });
  if ('failure' in data[0]) throw new Error(`the default accelerator failed: ${data[0].failure}`);
  // The default should be the winner, to within the noise of the timing.
  const target = atMost(
    `${label}: default against the best accelerator`,
    data[0].seconds / best,
    1.1,
  );
  return { rows, targets: [target], data };
}

export const repeated: Suite = {
  name: 'repeated',
  title: 'Repeated right-hand sides, on one thread, without setup',
  columns: ['Problem', 'Accelerator', 'First', 'Later', 'Iterations', 'Heap', 'Against the best'],
  cases: (pick) =>
    mapProblems(
      {
        poisson2d: ['poisson', pick([1023, 1023], [127, 127])],
        lognormal2d: ['lognormal', square(pick(1023, 127))],
        poisson3d: ['poisson', pick([127, 127, 127], [23, 23, 23])],
        mesh: ['mesh', square(pick(500, 120))],
        elasticity: ['elasticity', cube(pick(28, 10))],
        convection: ['convection', square(pick(500, 120))],
      },
      compareAccelerators,
    ),
};
