// The options that `experiment`, `compare` and `survey` share.
import { Option } from 'commander';
import { integerIn } from './values';

export interface BatchFlags {
  seed: number;
  cores?: number;
  force?: boolean;
}

const MAX_CORES = 256;

export const forceOption = (): Option => new Option('--force', 'replace the files of an earlier run in that folder');

export function batchOptions(): Option[] {
  return [
    forceOption(),
    new Option('--seed <n>', 'the same seed gives the same figures').argParser(integerIn(0, 2 ** 32 - 1)).default(1),
    new Option('--cores <n>', 'how many cores to use (default: all)').argParser(integerIn(1, MAX_CORES)),
  ];
}
