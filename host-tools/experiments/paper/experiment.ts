import { type FieldShape, PAPER_FIELD } from '../../simulation/random-field';
import { motesIn } from '../fields';
import { type Estimate, estimate, sum } from '../statistics';
import { runJobs, type WorkOptions } from '../workers';
import { type Batch, type Run, runBatch } from './batch';
import { fitGrowth, type Growth } from './growth';
import { type SweepName, SWEEPS, type Variant, VARIANTS } from './plan';

export interface ExperimentOptions extends WorkOptions {
  sweeps: readonly SweepName[];
  /** For each point. */
  runs: number;
  seed: number;
}

export interface Measurement extends FieldShape, Variant {
  sweep: SweepName;
  runs: number;
  messages: Estimate;
  /** Over the runs whose region holds a mote. */
  messagesPerMote: Estimate;
  /** Over the runs with a target other than the source. */
  stretch: Estimate;
  targets: number;
  /** Missed targets, repeats and deliveries outside the region. The protocol promises 0. */
  faults: number;
}

export interface Experiment {
  measurements: Measurement[];
  /** Empty without the sweep of field sizes. */
  growth: (Variant & Growth)[];
}

const RUNS_PER_BATCH = 50;
/** The bound is for a region that is small beside the field, and in the smallest field it covers a third. */
const FITTED_SIDES = SWEEPS.field.values.filter((side) => side >= PAPER_FIELD.fieldSide);

const shapeAt = (sweep: SweepName, value: number): FieldShape => ({ ...PAPER_FIELD, [SWEEPS[sweep].varies]: value });
const keyOf = (shape: FieldShape): string => [shape.fieldSide, shape.density, shape.regionSide].join();

/** Time goes on the links of the whole field, and on the steps in the region. */
function weigh({ shape, count }: Batch): number {
  return count * shape.density * (motesIn(shape) + 2 * shape.density * shape.regionSide ** 2);
}

async function runShapes(shapes: FieldShape[], options: ExperimentOptions): Promise<Map<string, Run[]>> {
  const { runs, seed } = options;
  const batches: Batch[] = [];
  // The default field is a point of every sweep, and is run once.
  const runsByShape = new Map<string, Run[]>();
  for (const shape of shapes) {
    if (runsByShape.has(keyOf(shape))) continue;
    runsByShape.set(keyOf(shape), []);
    for (let first = 0; first < runs; first += RUNS_PER_BATCH) {
      batches.push({ shape, seed, first, count: Math.min(RUNS_PER_BATCH, runs - first) });
    }
  }
  const results = await runJobs(
    { run: runBatch, module: 'host-tools/experiments/paper/batch' },
    batches,
    weigh,
    options,
  );
  batches.forEach(({ shape }, index) => runsByShape.get(keyOf(shape))?.push(...results[index]));
  return runsByShape;
}

function measure(sweep: SweepName, shape: FieldShape, runs: Run[]): Measurement[] {
  return VARIANTS.map(({ algorithm, flood, backbone }, variant) => ({
    sweep,
    ...shape,
    algorithm,
    flood,
    backbone,
    runs: runs.length,
    messages: estimate(runs.map((run) => run.messages[variant])),
    messagesPerMote: estimate(runs.map((run) => run.messages[variant] / run.inRegion)),
    stretch: estimate(runs.map((run) => run.stretch[variant])),
    targets: sum(runs.map((run) => run.targets)),
    faults: sum(runs.map((run) => run.faults[variant])),
  }));
}

/** The paper's simulation. Every variant is run on the same fields. */
export async function runExperiment(options: ExperimentOptions): Promise<Experiment> {
  const points = options.sweeps.flatMap((sweep) =>
    SWEEPS[sweep].values.map((value) => ({ sweep, shape: shapeAt(sweep, value) })),
  );
  const runsByShape = await runShapes(
    points.map(({ shape }) => shape),
    options,
  );
  const runsAt = (shape: FieldShape): Run[] => runsByShape.get(keyOf(shape)) as Run[];

  const growthOf = ({ algorithm, flood, backbone }: Variant, variant: number): Variant & Growth => {
    const sizes = FITTED_SIDES.map((fieldSide) => {
      const runs = runsAt(shapeAt('field', fieldSide));
      return {
        fieldSide,
        distances: runs.map((run) => run.distance),
        messages: runs.map((run) => run.messages[variant]),
      };
    });
    return { algorithm, flood, backbone, ...fitGrowth(sizes) };
  };
  return {
    measurements: points.flatMap(({ sweep, shape }) => measure(sweep, shape, runsAt(shape))),
    growth: options.sweeps.includes('field') ? VARIANTS.map(growthOf) : [],
  };
}
