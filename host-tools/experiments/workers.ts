import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Piscina } from 'piscina';
import { InputError } from '../errors';
import { PACKAGE_ROOT } from '../package-root';

/** A function whose argument and result are plain data, and that its module exports under its own name. */
export interface Task<Job, Result> {
  run(job: Job): Result | Promise<Result>;
  /** From the package's root, without an ending. */
  module: string;
}

export interface WorkOptions {
  /** Default: all of them. The results do not depend on it. */
  cores?: number;
  /** Hears the share of the work that is done, from 0 to 1. */
  onProgress?(share: number): void;
}

/** Runs make many short-lived objects, which a larger nursery collects less often. */
const NURSERY_MB = 96;

/** Returns the results in the order of the jobs. `weigh` guesses a job's cost, so that the long ones start first. */
export async function runJobs<Job, Result>(
  task: Task<Job, Result>,
  jobs: readonly Job[],
  weigh: (job: Job) => number,
  { cores = availableParallelism(), onProgress }: WorkOptions,
): Promise<Result[]> {
  const threads = Math.min(cores, jobs.length);
  const pool =
    threads > 1
      ? new Piscina({
          // Threads cannot load TypeScript, so they run the built file even when this one runs from its source.
          filename: join(PACKAGE_ROOT, 'dist', `${task.module}.js`),
          name: task.run.name,
          minThreads: threads,
          maxThreads: threads,
          resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MB },
        })
      : undefined;
  const left = jobs.map((job, index) => ({ job, index, weight: weigh(job) })).sort((a, b) => a.weight - b.weight);
  const total = left.reduce((weights, { weight }) => weights + weight, 0);
  const results: Result[] = [];
  let done = 0;

  async function work(): Promise<void> {
    for (let next = left.pop(); next; next = left.pop()) {
      results[next.index] = (await (pool ? pool.run(next.job) : task.run(next.job))) as Result;
      onProgress?.((done += next.weight) / total);
    }
  }

  try {
    await Promise.all(Array.from({ length: threads }, work));
    return results;
  } catch (error) {
    left.length = 0;
    // An error loses its class between threads, but not its stack.
    const { stack, message } = error as Error;
    throw stack?.startsWith('InputError') ? new InputError(message) : error;
  } finally {
    await pool?.destroy();
  }
}
