import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MoteConsole } from '../../../host-tools/deploy/console/mote-console';
import { EspruinoProcess } from '../../support/espruino-process';
import { PACKAGE_ROOT } from '../../../host-tools/package-root';
import { until } from '../../deploy/console/cable';
import { describeOnEspruino } from '../../support/conditions';
import { scratchFolder } from '../../support/scratch';

const scratch = scratchFolder();

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // An orphan that has ended may wait a while to be reaped.
    return !existsSync('/proc') || !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

describeOnEspruino('an Espruino process', () => {
  const ask = (stream, code) => new MoteConsole(stream, { name: 'it' }).evaluate(code, { timeoutMs: 60_000 });

  test('keeps its flash in a folder that it is given, and removes a temporary one', async () => {
    const first = new EspruinoProcess({ folder: scratch.folder });
    await ask(first, 'require("Storage").write("a","kept")');
    await first.stop();
    const [second, fresh] = [new EspruinoProcess({ folder: scratch.folder }), new EspruinoProcess()];
    const read = 'require("Storage").read("a")';
    expect([await ask(second, read), await ask(fresh, read)]).toEqual(['kept', undefined]);
    await Promise.all([second.stop(), fresh.stop()]);
    expect([existsSync(second.folder), existsSync(fresh.folder)]).toEqual([true, false]);
  });

  test.each(['SIGINT', 'SIGKILL', 'an error'])('leaves nothing behind when the host ends by %s', async (ending) => {
    const script = `
      const { Workspace } = require(${JSON.stringify(join(PACKAGE_ROOT, 'dist/host-tools/simulation/espruino/workspace'))});
      const workspace = new Workspace();
      console.log(JSON.stringify([workspace.run([], ['pipe', 'ignore', 'ignore']).pid, workspace.folder]));
      process.stdin.on('data', () => { throw new Error('ended'); });`;
    const host = spawn(process.execPath, ['-e', script]);
    const [pid, folder] = JSON.parse((await once(host.stdout, 'data'))[0]);
    expect([isRunning(pid), existsSync(folder)]).toEqual([true, true]);
    if (ending === 'an error') host.stdin.write('\n');
    else host.kill(ending);
    await until(() => !isRunning(pid) && !existsSync(folder));
  });
});
