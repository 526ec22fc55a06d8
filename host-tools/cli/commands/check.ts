import { DEFAULT_NEIGHBOURS, MAX_NEIGHBOURS, MIN_NEIGHBOURS } from '../../../firmware/limits';
import { InputError } from '../../errors';
import type { Layout } from '../../formats/layout/types';
import type { CheckOptions } from '../../simulation/planning/check';
import { DEFAULT_MIN_PDR } from '../../simulation/topology';
import { type AddCommand, type CliContext, examples } from '../context';
import { distance, integerIn, share } from '../values';

interface Options {
  range?: number;
  links?: string;
  minPdr?: number;
  maxNeighbours: number;
  json?: boolean;
}

async function mediumOf({ range, links, minPdr }: Options, layout: Layout, context: CliContext): Promise<CheckOptions> {
  if (links === undefined) {
    if (range === undefined) throw new InputError('give --range METRES or --links FILE');
    if (minPdr !== undefined) throw new InputError('--min-pdr needs --links');
    return { range };
  }
  if (range !== undefined) context.warn('warning: --range is not used, since --links says who hears whom');
  const { readLinks } = await import('../../formats/layout/read-links.js');
  const { checkLinksFit } = await import('../../formats/layout/match-links.js');
  const measured = readLinks(links, context.warn);
  checkLinksFit(layout, measured, links, context.warn);
  return { links: measured, minPdr };
}

export const addCheckCommand: AddCommand = (program, context) => {
  program
    .command('check')
    .description('find the weak spots of a layout before deploying; exits with 1 if it is not connected')
    .argument('<layout>', 'CSV, TSV, plain columns, GeoJSON or GPX waypoints')
    .option('--range <metres>', 'how far a radio reaches', distance)
    .option('--links <file>', 'measured links, in place of a range: from, to, pdr')
    .option('--min-pdr <share>', `what a measured link must deliver both ways (default: ${DEFAULT_MIN_PDR})`, share)
    .option(
      '--max-neighbours <n>',
      'the size of a neighbour table',
      integerIn(MIN_NEIGHBOURS, MAX_NEIGHBOURS),
      DEFAULT_NEIGHBOURS,
    )
    .option('--json', 'print one JSON object')
    .addHelpText(
      'after',
      examples('geocast check examples/lake.csv --range 30', 'geocast check motes.csv --links links.csv --min-pdr 0.9'),
    )
    .action(async (path: string, options: Options) => {
      const { readLayout } = await import('../../formats/layout/read-layout.js');
      const { checkLayout } = await import('../../simulation/planning/check.js');
      const { summaryOf } = await import('../../simulation/planning/summary.js');
      const layout = readLayout(path, context.warn);
      const medium = await mediumOf(options, layout, context);
      const report = checkLayout(layout, { ...medium, maxNeighbours: options.maxNeighbours });
      for (const line of options.json ? [JSON.stringify(report)] : summaryOf(report)) context.print(line);
      context.exitCode = report.components.length === 1 ? 0 : 1;
    });
};
