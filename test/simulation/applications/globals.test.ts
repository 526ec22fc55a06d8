// The oracle is the interpreter on its own: its real timers, promises and Storage, with no testbed.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runScript } from '../../../bench/interpreter/run-script';
import { describeOnEspruino } from '../../support/conditions';
import { describeOnBothKinds, lineOfMotes, running, takePrints } from './support';

const start = lineOfMotes();

describeOnEspruino('timers, promises, Storage and prints do what the interpreter does', () => {
  let expected;
  beforeAll(async () => {
    const source = readFileSync(join(__dirname, 'app', 'globals.ts'), 'utf8');
    expected = (await runScript(`${source.replace('export default', 'var run =')}run();`)).filter(
      (line) => line !== '>',
    );
    expect(expected.at(-1)).toBe('code says up');
  });

  describeOnBothKinds((motes) => {
    test('line for line', async () => {
      const testbed = await start(running(motes, 'globals'));
      await testbed.advance(100);
      expect(testbed.errors).toEqual([]);
      expect(takePrints(testbed)).toEqual(expected);
    });
  });
});
