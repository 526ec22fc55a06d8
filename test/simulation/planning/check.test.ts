import fc from 'fast-check';
import { checkLayout, MAX_CROSSINGS } from '../../../host-tools/simulation/planning/check';
import { unitDisk } from '../../../host-tools/simulation/topology';

const RUNS = { seed: 1, numRuns: 200 };

const sitesAt = (points) => points.map(([x, y], index) => ({ id: String(index + 1), x, y }));
const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const pairsOf = (items) => items.flatMap((a, index) => items.slice(index + 1).map((b) => [a, b]));
const sorted = (items) => items.map((item) => JSON.stringify(item)).sort();

// A small grid makes stacked, collinear and cocircular motes the usual case.
const step = fc.integer({ min: -4, max: 4 });
const gridSites = fc.array(fc.tuple(step, step), { minLength: 1, maxLength: 18, size: 'max' }).map(sitesAt);

function groupsOf(sites, isLinked) {
  let groups = [];
  for (const site of sites) {
    const near = groups.filter((group) => group.some((other) => isLinked(site, other)));
    groups = [...groups.filter((group) => !near.includes(group)), [...near.flat(), site]];
  }
  return groups;
}

function expectConnectivity(report, sites, isLinked) {
  const groups = groupsOf(sites, isLinked);
  const ids = (group) => sites.filter((site) => group.includes(site)).map(({ id }) => id);
  expect(sorted(report.components)).toEqual(sorted(groups.map(ids)));
  expect(report.components[0]).toHaveLength(Math.max(...groups.map(({ length }) => length)));
  expect(report.links).toBe(pairsOf(sites).filter(([a, b]) => isLinked(a, b)).length);

  const cuts = groups.flatMap((group) =>
    group.flatMap((lost) => {
      const left = group.filter((site) => site !== lost);
      const sizes = groupsOf(left, isLinked).map(({ length }) => length);
      return sizes.length > 1 ? [{ id: lost.id, cutsOff: left.length - Math.max(...sizes) }] : [];
    }),
  );
  expect(sorted(report.cutMotes)).toEqual(sorted(cuts));

  const degrees = sites.map((a) => ({ id: a.id, neighbours: sites.filter((b) => a !== b && isLinked(a, b)).length }));
  expect(sorted(report.overfull)).toEqual(sorted(degrees.filter(({ neighbours }) => neighbours > 6)));
}

test('with a range, every finding agrees with brute force', () => {
  const property = fc.property(gridSites, fc.constantFrom(1, 2, 2.5, 3, 5), (sites, range) => {
    const report = checkLayout({ sites }, { range, maxNeighbours: 6 });
    expectConnectivity(report, sites, (a, b) => apart(a, b) <= range);

    const stacks = groupsOf(sites, (a, b) => apart(a, b) === 0).filter(({ length }) => length > 1);
    expect(sorted(report.sharedPositions)).toEqual(sorted(stacks.map((stack) => stack.map(({ id }) => id))));

    const connects = (metres) => groupsOf(sites, (a, b) => apart(a, b) <= metres).length === 1;
    expect(connects(report.leastRange)).toBe(true);
    if (report.leastRange === 0) return;
    expect(connects(report.leastRange - 0.001)).toBe(false);
    expect(apart(...report.widestGap.map((id) => sites[id - 1]))).toBeCloseTo(report.leastRange, 2);
  });
  fc.assert(property, RUNS);
});

function meet([a, b], [c, d]) {
  const determinant = (b.x - a.x) * (d.y - c.y) - (b.y - a.y) * (d.x - c.x);
  if (determinant === 0) {
    const liesOn = (point, from, to) => apart(from, point) + apart(point, to) < apart(from, to) + 1e-9;
    return liesOn(a, c, d) || liesOn(b, c, d) || liesOn(c, a, b);
  }
  const alongAb = ((c.x - a.x) * (d.y - c.y) - (c.y - a.y) * (d.x - c.x)) / determinant;
  const alongCd = ((c.x - a.x) * (b.y - a.y) - (c.y - a.y) * (b.x - a.x)) / determinant;
  return [alongAb, alongCd].every((share) => share >= 0 && share <= 1);
}

test('with measured links, every finding agrees with brute force', () => {
  const points = fc.uniqueArray(fc.tuple(step, step), { minLength: 2, maxLength: 12, size: 'max', selector: String });
  const pdrs = fc.array(fc.constantFrom(0, 0.29, 0.3, 0.9, 1), { minLength: 144, maxLength: 144 });
  let crossings = 0;
  const property = fc.property(points.map(sitesAt), pdrs, (sites, table) => {
    const pdr = (a, b) => table[12 * (a.id - 1) + (b.id - 1)];
    const isLinked = (a, b) => a !== b && pdr(a, b) >= 0.3 && pdr(b, a) >= 0.3;
    const directed = sites.flatMap((a) => sites.map((b) => [a, b]));
    const link = ([a, b]) => ({ from: a.id, to: b.id, pdr: pdr(a, b) });
    const report = checkLayout({ sites }, { links: directed.map(link), maxNeighbours: 6 });
    expectConnectivity(report, sites, isLinked);

    const oneWay = directed.filter(([a, b]) => pdr(a, b) >= 0.3 && pdr(b, a) < 0.3);
    expect(report.oneWayLinks).toEqual(oneWay.map(([a, b]) => ({ ...link([a, b]), pdrBack: pdr(b, a) })));

    const isInDisk = (via, a, b) => apart(via, { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }) < apart(a, b) / 2 + 1e-9;
    const planar = pairsOf(sites).filter(([a, b]) => {
      return isLinked(a, b) && !sites.some((via) => isLinked(a, via) && isLinked(b, via) && isInDisk(via, a, b));
    });
    const crossing = pairsOf(planar).filter((links) => new Set(links.flat()).size === 4 && meet(...links));
    const expected = crossing.map((links) => links.map((ends) => ends.map(({ id }) => id)));
    expect(sorted(report.crossings.map(sorted))).toEqual(sorted(expected.map(sorted)));
    crossings += crossing.length;
  });
  fc.assert(property, RUNS);
  expect(crossings).toBeGreaterThan(50);
});

test('planar links never cross on a unit disk, even with stacked motes', () => {
  const property = fc.property(gridSites, fc.constantFrom(1.5, 3, 5), (sites, range) => {
    const links = sites.flatMap((a) =>
      sites.filter((b) => apart(a, b) <= range).map((b) => ({ from: a.id, to: b.id, pdr: 1 })),
    );
    expect(checkLayout({ sites }, { links })).toMatchObject({ crossings: [], oneWayLinks: [] });
  });
  fc.assert(property, RUNS);
});

test('a row in UTM coordinates is linked at its spacing, which is also its least range', () => {
  const sites = sitesAt(Array.from({ length: 50 }, (_, i) => [500_000, Number((4_649_776 + i / 10).toFixed(1))]));
  expect(checkLayout({ sites }, { range: 0.1 })).toMatchObject({ links: 49, leastRange: 0.1 });
});

test('motes that are one range apart on paper are linked, as in the mock radio', () => {
  const sites = sitesAt(Array.from({ length: 50 }, (_, index) => [Number((20.1 + 0.6 * index).toFixed(1)), 0]));
  expect(unitDisk(sites, 0.6).flat()).toHaveLength(2 * 49);
  expect(checkLayout({ sites }, { range: 0.6 })).toMatchObject({ links: 49, leastRange: 0.6 });
});

test('a street of 16,383 motes, far from 0, 0', () => {
  const sites = sitesAt(Array.from({ length: 16_383 }, (_, index) => [330_000 + 30 * index, 4_690_000]));
  const report = checkLayout({ sites }, { range: 30 });
  expect(report).toMatchObject({ links: 16_382, leastRange: 30, sharedPositions: [] });
  expect(report.cutMotes).toHaveLength(16_381);
  expect(report.cutMotes[0]).toEqual({ id: '8192', cutsOff: 8191 });
});

test('more links than the mock radio holds, all at one position', () => {
  const report = checkLayout({ sites: sitesAt(Array(2100).fill([1, 1])) }, { range: 1 });
  expect(report).toMatchObject({ links: (2100 * 2099) / 2, leastRange: 0, cutMotes: [] });
  expect([report.overfull.length, report.sharedPositions[0].length]).toEqual([2100, 2100]);
});

test('the search for crossings stops at its limit', () => {
  const spokes = Array.from({ length: 200 }, (_, index) => [
    [index, 0],
    [-index, 100],
  ]);
  const sites = sitesAt(spokes.flat());
  const links = sites.map(({ id }, index) => ({ from: id, to: sites[index ^ 1].id, pdr: 1 }));
  expect(checkLayout({ sites }, { links }).crossings).toHaveLength(MAX_CROSSINGS);
});
