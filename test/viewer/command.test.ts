import { geocast } from '../support/cli';
import { scratchFolder } from '../support/scratch';
import { SAMPLE_TRACE } from './sample';

const scratch = scratchFolder();

test.each([
  ['a layout with no range', () => [scratch.write('a.csv', 'id,x,y\n1,0,0\n')], /--range METRES or --links FILE/],
  ['a trace with a range', () => [SAMPLE_TRACE, '--range', '5'], /--range is for a layout, and .* is a trace/],
  [
    'a testbed file with a seed',
    () => [scratch.write('t.json', '{"version":1,"motes":[]}'), '--seed', '5'],
    /is a testbed/,
  ],
  ['a trace with an algorithm', () => [SAMPLE_TRACE, '--algorithm', 'tree'], /--algorithm is for a layout/],
  ['a damaged trace', () => [scratch.write('b.jsonl', '{"format":')], /b\.jsonl, line 1/],
  ['a missing file', () => [scratch.path('none.csv'), '--range', '5'], /none\.csv: no such file/],
  ['a port that cannot be', () => [SAMPLE_TRACE, '--port', '70000'], /65,?535/],
])('geocast view refuses %s', async (_, args, message) => {
  expect(await geocast(['view', ...args()])).toEqual({ code: 2, out: '', err: expect.stringMatching(message) });
});
