import { printable } from '../../formats/printable';
import { DEFAULT_MIN_PDR, hopsFrom, measured, twoWayLinks } from '../../simulation/topology';
import { figure, tableLines } from '../output';
import { GOOD_PDR, type Survey } from './links';

/** The sets of motes that these links join, largest first. */
function partsOf(links: number[][]): number[][] {
  const parts: number[][] = [];
  links.forEach((_, mote) => {
    if (!parts.some((part) => part.includes(mote))) parts.push([...hopsFrom(links, mote).keys()]);
  });
  return parts.sort((a, b) => b.length - a.length);
}

export function surveySummary({ motes: attached, links }: Survey): string[] {
  const motes = attached.filter((mote) => links.some(({ from, to }) => from === mote || to === mote));
  const unmeasured = attached.filter((mote) => !motes.includes(mote));
  const topology = measured(
    motes.map((id) => ({ id, x: 0, y: 0 })),
    links,
  );
  const [usable, good] = [DEFAULT_MIN_PDR, GOOD_PDR].map((least) => twoWayLinks(topology, least));
  const rows = motes.map((mote, index) => {
    const heard = links.filter(({ to, received }) => to === mote && received > 0);
    const strongest = Math.max(...heard.map(({ rssi }) => rssi ?? -Infinity));
    const counts = [heard.length, topology[index].length, usable[index].length, good[index].length];
    return [printable(mote), ...counts.map(String), figure(strongest)];
  });
  const cutOff = partsOf(usable).slice(1).flat();
  const hops = Math.max(...usable.flatMap((_, mote) => [...hopsFrom(usable, mote).values()]));
  return [
    ...tableLines([['Mote', 'Hears', 'Heard by', 'Usable', 'Good', 'Best dBm'], ...rows]),
    '',
    `A usable link delivers ${100 * DEFAULT_MIN_PDR} % both ways, and a good one ${100 * GOOD_PDR} %.`,
    cutOff.length > 0
      ? `No usable links join these to the rest: ${cutOff.map((mote) => printable(motes[mote])).join(', ')}.`
      : `Usable links join all ${motes.length} motes, in at most ${hops} ${hops > 1 ? 'hops' : 'hop'}.`,
    ...(unmeasured.length > 0 ? [`Not measured: ${unmeasured.map(printable).join(', ')}.`] : []),
  ];
}
