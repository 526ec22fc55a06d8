// Reads one file, and prints the processor time and the peak memory of this process.
import { InputError } from '../../host-tools/errors';
import { readLayout } from '../../host-tools/formats/layout/read-layout';
import { readLinks } from '../../host-tools/formats/layout/read-links';

function outcomeOf(kind: string, path: string): string {
  try {
    return kind === 'layout' ? `${readLayout(path).sites.length} motes` : `${readLinks(path).length} links`;
  } catch (error) {
    if (error instanceof InputError) return `refused${error.message.slice(path.length, path.length + 70)}`;
    throw error;
  }
}

const outcome = outcomeOf(process.argv[2], process.argv[3]);
const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
const seconds = ((userCPUTime + systemCPUTime) / 1e6).toFixed(1);
console.log(`${seconds.padStart(5)} s ${String(Math.round(maxRSS / 1024)).padStart(5)} MiB\t${outcome}`);
