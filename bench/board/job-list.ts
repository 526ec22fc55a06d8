import { median } from './hop';
import type { SceneJob } from './scene';

/** Shorter ones are the interpreter's own housekeeping. */
const LISTED_FROM_MS = 2;

const kindOf = ({ cause, counted }: SceneJob): string => [cause, ...counted].join(' ');
const column = (value: number, width: number, decimals = 0): string => value.toFixed(decimals).padStart(width);
const costs = (ms: number, stackBytes: number, variables: number): string =>
  `${column(ms, 7, 1)} ms ${column(stackBytes, 5)} B ${column(variables, 4)} variables`;

export function printJob(job: SceneJob): void {
  if (job.durationMs < LISTED_FROM_MS) return;
  const { startMs, phase, durationMs, stackBytes, variables } = job;
  console.log(`${column(startMs, 8)} ${phase.padEnd(9)} ${costs(durationMs, stackBytes, variables)}  ${kindOf(job)}`);
}

/** By cause and by the counters that they raised, those that took the most time in all first. */
export function printJobKinds(jobs: SceneJob[]): void {
  const kinds = [...new Set(jobs.map(kindOf))].map((kind) => {
    const ofKind = jobs.filter((job) => kindOf(job) === kind);
    return { kind, ofKind, totalMs: ofKind.reduce((sum, job) => sum + job.durationMs, 0) };
  });
  console.log('   jobs   ms in all   median ms | the most that one took');
  for (const { kind, ofKind, totalMs } of kinds.sort((a, b) => b.totalMs - a.totalMs)) {
    const most = (field: 'durationMs' | 'stackBytes' | 'variables'): number =>
      ofKind.reduce((found, job) => Math.max(found, job[field]), 0);
    const medianMs = median(ofKind.map((job) => job.durationMs));
    console.log(
      `${column(ofKind.length, 7)} ${column(totalMs, 11)} ${column(medianMs, 11, 1)} |`,
      `${costs(most('durationMs'), most('stackBytes'), most('variables'))}  ${kind}`,
    );
  }
}
