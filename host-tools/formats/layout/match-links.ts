import { InputError } from '../../errors';
import { quoted, type Warn } from './source';
import type { Layout, MeasuredLink } from './types';

/** The ids that have links but no position, in the order of the links. */
export function unplacedIds({ sites }: Layout, links: readonly MeasuredLink[]): string[] {
  const placed = new Set(sites.map(({ id }) => id));
  const unplaced = new Set<string>();
  for (const { from, to } of links) for (const id of [from, to]) if (!placed.has(id)) unplaced.add(id);
  return [...unplaced];
}

/** Ids are text, so a link file that says `7` for the layout's `007` would give a network without links. */
export function checkLinksFit(layout: Layout, links: readonly MeasuredLink[], linksPath: string, warn?: Warn): void {
  const unplaced = unplacedIds(layout, links);
  if (unplaced.length === 0) return;
  const unknown = new Set(unplaced);
  const example = quoted(unplaced[0]);
  if (links.every(({ from, to }) => unknown.has(from) || unknown.has(to))) {
    const known = quoted(layout.sites[0].id);
    throw new InputError(
      `${linksPath}: no link joins two motes of the layout; it has ids such as ${example}, and the layout such as ${known}`,
    );
  }
  const others = unplaced.length > 1 ? ` and ${unplaced.length - 1} more` : '';
  warn?.(`warning: ${linksPath}: left out the links of ${example}${others}, which the layout lacks`);
}
