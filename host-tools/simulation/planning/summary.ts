import { type CheckReport, type IdPair, MAX_CROSSINGS } from './check';

const SHOWN = 5;
const LABEL_WIDTH = 23;

function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

function group(ids: string[]): string {
  return `${count(ids.length, 'mote')}: ${ids.slice(0, SHOWN).join(', ')}${ids.length > SHOWN ? ', ...' : ''}`;
}

/** A headline, and below it the first few cases. */
function finding<Item>(
  label: string,
  items: readonly Item[],
  headline: string,
  describe: (item: Item) => string,
): string[] {
  if (items.length === 0) return [`${label.padEnd(LABEL_WIDTH)}none`];
  const cases = items.slice(0, SHOWN).map(describe);
  if (items.length > SHOWN) cases.push(`and ${(items.length - SHOWN).toLocaleString('en')} more (--json lists all)`);
  return [label.padEnd(LABEL_WIDTH) + headline, ...cases.map((text) => `  ${text}`)];
}

function linkFindings({ oneWayLinks, crossings }: CheckReport): string[] {
  if (!oneWayLinks || !crossings) return [];
  const percent = (pdr: number): string => `${Math.floor(pdr * 1000 + 1e-6) / 10} %`;
  const link = ([a, b]: IdPair): string => `${a} to ${b}`;
  const atLeast = crossings.length === MAX_CROSSINGS ? 'at least ' : '';
  return [
    ...finding('One-way links', oneWayLinks, `${count(oneWayLinks.length, 'link')}, too weak the other way`, (one) => {
      return `${one.from} to ${one.to} delivers ${percent(one.pdr)}, and ${percent(one.pdrBack)} back`;
    }),
    ...finding(
      'Crossing planar links',
      crossings,
      `${atLeast}${count(crossings.length, 'pair')}, so delivery around voids is not guaranteed`,
      ([one, other]) => `${link(one)} crosses ${link(other)}`,
    ),
  ];
}

export function summaryOf(report: CheckReport): string[] {
  const { components, cutMotes, overfull, sharedPositions, widestGap } = report;
  const medium = report.range
    ? `at a range of ${report.range} m`
    : `with a delivery ratio of ${report.minPdr} both ways`;
  return [
    `${count(report.motes, 'mote')} and ${count(report.links, 'link')} ${medium}`,
    '',
    ...(components.length === 1
      ? [`${'Components'.padEnd(LABEL_WIDTH)}1: the network is connected`]
      : finding('Components', components, `${components.length}: a geocast cannot pass between them`, group)),
    `${'Least range'.padEnd(LABEL_WIDTH)}${report.leastRange} m connects all motes` +
      (widestGap && report.leastRange > 0 ? `; the widest gap is from ${widestGap[0]} to ${widestGap[1]}` : ''),
    ...finding('Cut motes', cutMotes, `${count(cutMotes.length, 'mote')} whose loss would cut the network`, (cut) => {
      return `${cut.id} would cut off ${count(cut.cutsOff, 'mote')}`;
    }),
    ...finding(
      'Overfull tables',
      overfull,
      `${count(overfull.length, 'mote')} with more than ${report.maxNeighbours} neighbours; planar and near ones are kept`,
      ({ id, neighbours }) => `${id} has ${neighbours}`,
    ),
    ...finding(
      'Shared positions',
      sharedPositions,
      `${count(sharedPositions.length, 'position')}, to the nearest ${report.unitMetres} m`,
      group,
    ),
    ...linkFindings(report),
  ];
}
