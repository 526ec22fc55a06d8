import { DEFAULT_NEIGHBOURS } from '../../../firmware/limits';
import type { Expectation, SendStep } from '../../formats/scenario/types';
import { textToPayload } from '../../formats/text';
import type { GeocastReport } from '../../simulation/report';
import type { Testbed } from '../../simulation/testbed';
import { twoWayLinks } from '../../simulation/topology';

export interface Verdict {
  problems: string[];
  summary: string;
}

const list = (ids: readonly string[]): string => ids.join(', ');
const without = (ids: readonly string[], others: readonly string[]): string[] =>
  ids.filter((id) => !others.includes(id));

function receiptProblems({ receipt, delivered, reachable, refused }: GeocastReport, complete?: boolean): string[] {
  if (receipt === undefined || refused) return [];
  if (receipt === null) return ['no receipt came back'];
  const said = `the receipt says ${receipt.complete ? 'complete' : 'incomplete'} with ${receipt.delivered} motes`;
  const isWhole = receipt.delivered === delivered.length && without(reachable, delivered).length === 0;
  if (receipt.complete ? !isWhole : receipt.delivered > delivered.length) {
    return [`${said}, and ${delivered.length} of ${reachable.length} got it`];
  }
  return receipt.complete === (complete ?? receipt.complete) ? [] : [said];
}

export function problemsOf(
  report: GeocastReport,
  { delivered: exactly, share, maxFrames, complete }: Expectation = {},
): string[] {
  const { inRegion, reachable, delivered, missed, duplicates, frames, refused } = report;
  const problems: string[] = [];
  const why = (id: string): string => missed.find((miss) => miss.id === id)?.why ?? 'it is outside the region';
  const unreached = without(reachable, delivered);
  const isTooFew = reachable.length - unreached.length < (share ?? (exactly ? 0 : 1)) * reachable.length - 1e-9;
  const wanted = new Set([...(isTooFew ? unreached : []), ...without(exactly ?? [], delivered)]);
  if (refused && exactly?.length !== 0) problems.push(`the source refused to send: ${refused}`);
  else if (!exactly && reachable.length === 0)
    problems.push('no mote in the region is reachable, so this shows nothing');
  for (const id of wanted) problems.push(`missed ${id}: ${why(id)}`);
  const unwanted = new Set([...without(delivered, inRegion), ...without(delivered, exactly ?? delivered)]);
  if (unwanted.size > 0) problems.push(`${list([...unwanted])} got it and should not have`);
  if (duplicates > 0) problems.push(`${duplicates} duplicate deliveries`);
  if (frames > (maxFrames ?? Infinity)) problems.push(`${frames} frames, more than ${maxFrames}`);
  return [...problems, ...receiptProblems(report, complete)];
}

export async function checkSend(testbed: Testbed, step: SendStep): Promise<Verdict> {
  const { from, region, text } = step;
  const firstDelivery = testbed.deliveries.length;
  // What is parked stays for a lifetime, which is many minutes of real time.
  const report = await testbed.geocast(from, region, text, { ...step, waitForParked: false });
  const problems = problemsOf(report, step.expect);
  const payload = textToPayload(text);
  const intact = testbed.deliveries.slice(firstDelivery).filter((delivery) => delivery.payload === payload);
  const intactAt = intact.map(({ mote }) => mote);
  const altered = without(report.delivered, intactAt);
  if (altered.length > 0) problems.push(`the text arrived altered at ${list(altered)}`);
  const unaddressed = step.returnAddress ? intact.filter(({ returnAddress }) => !returnAddress) : [];
  if (unaddressed.length > 0) problems.push(`no return address came to ${list(unaddressed.map(({ mote }) => mote))}`);
  const { delivered, reachable, frames } = report;
  return { problems, summary: `${delivered.length} of ${reachable.length} reachable motes, ${frames} frames` };
}

/** Each board must hold exactly the medium's links, where those are perfect and fit in its table. */
export async function checkLinks(testbed: Testbed, boards: readonly string[]): Promise<Verdict> {
  const { layout, medium, roster, settings } = testbed;
  const [possible, perfect] = [0, 1].map((pdr) => twoWayLinks(medium.topology, pdr));
  const fits = (index: number): boolean =>
    medium.topology[index].length <= (settings.maxNeighbours ?? DEFAULT_NEIGHBOURS);
  const isCalm = !Object.values(medium.faults).some(Boolean);
  const idsOf = (indices: number[]): string[] => indices.map((index) => layout.sites[index].id);
  const problems: string[] = [];
  let links = 0;
  for (const id of boards) {
    const index = roster.indexOf(id);
    const { neighbours, tree } = await testbed.status(id);
    const linked = neighbours.filter((peer) => peer.linked).map((peer) => roster.idOf(peer.id));
    const lacking = without(idsOf(isCalm && fits(index) ? perfect[index].filter(fits) : []), linked);
    const invented = without(linked, idsOf(possible[index]));
    if (lacking.length > 0) problems.push(`${id} has no link to ${list(lacking)}`);
    else if (linked.length === 0 && perfect[index].length > 0) problems.push(`${id} has no link`);
    if (invented.length > 0) problems.push(`${id} has a link to ${list(invented)}, which it cannot hear`);
    const root = settings.tree && roster.idOf(settings.tree.root);
    if (root !== undefined && isCalm && testbed.hopsFrom(root).has(id)) {
      const parent = tree?.parent === undefined ? undefined : roster.idOf(tree.parent);
      const isAttached = id === root ? tree?.depth === 0 : parent !== undefined && linked.includes(parent);
      if (!isAttached) problems.push(`${id} has not joined the tree of ${root}`);
    }
    links += linked.length;
  }
  return { problems, summary: `${links} links at ${list(boards)}, among ${layout.sites.length} motes` };
}
