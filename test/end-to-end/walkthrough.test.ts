import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SerialPort } from 'serialport';
import { PACKAGE_ROOT } from '../../host-tools/package-root';
import { conversation } from '../deploy/rehearsal/rehearsed';
import { describeOnPtyBoards, until } from '../support/pty';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const PAGE = readFileSync(join(PACKAGE_ROOT, 'docs', 'deploy.md'), 'utf8');
const COMMANDS = [...PAGE.matchAll(/^\$ (?:npx geocast )?(.*)/gm)].map(([, line]) => line.split(' '));

/** What each of the page's commands must print, in its order. */
const OUTPUTS = [
  /No USB serial devices/,
  /Wrote testbed\.json.*\n.*root is mote pump/,
  /3 blank stand-ins and 1 spare are ready/,
  undefined,
  /3 of 3 ready/,
  /mote gate: esp32[^]*mote pump: esp32[^]*mote mill: esp32/,
  /tree from gate: reached 1 of 1[^]*delivered to mill[^]*receipt.*1 mote got it, and every branch answered/,
  /mote gate +tree +parent pump, depth 1[^]*recorded night\.jsonl/,
  /Added mote weir to testbed\.json, with id 4/,
  /Label this board: weir \(id 4\)\n1 of 1 ready/,
  /^mote weir: esp32/,
];

describeOnPtyBoards('docs/deploy.md', () => {
  test('can be followed with no hardware', async () => {
    jest.spyOn(SerialPort, 'list').mockResolvedValue([{ path: scratch.path('ttyS0') }]);
    scratch.write('line.csv', /```csv\n([^`]*)```/.exec(PAGE)[1]);
    const [home, ctrlC] = [process.cwd(), new AbortController()];
    // The terminal that runs the rehearsal, while it waits for a line.
    const first = { shows: undefined, type: undefined, ended: undefined };
    const prompted = () => until(() => first.type, 'the rehearsal to read a line').then(() => first.shows);

    async function run(args) {
      if (args[0] === 'cd') return process.chdir(args[1]);
      if (args[0] === 'rehearse') {
        const read = (shows) => new Promise((type) => Object.assign(first, { shows, type }));
        first.ended = conversation(
          [...args, '--speed', '10', '--folder', scratch.path('rehearsal')],
          read,
          ctrlC.signal,
        );
        return Promise.race([prompted(), first.ended.then(({ out }) => out)]);
      }
      if (args.includes('--one-by-one')) {
        first.type('cable weir');
        await until(() => first.shows === 'weir is on the cable', 'the cable to be moved');
      }
      const answers = [''];
      const line = args.map((word) => (word === '/dev/ttyUSB0' ? 'cable' : word));
      const { code, out } = await conversation(line, () => answers.shift());
      return code === 0 ? out : `exit ${code}: ${out.replaceAll(' ', '_')}`;
    }

    process.chdir(scratch.folder);
    try {
      expect(COMMANDS).toHaveLength(OUTPUTS.length);
      for (const [index, args] of COMMANDS.entries()) {
        expect(await run(args)).toEqual(OUTPUTS[index] && expect.stringMatching(OUTPUTS[index]));
      }
      // The new mote stands where the file puts it, next to the last one only.
      const neighbours = async () => (await conversation(['status', 'testbed.json', '--port', 'cable'])).out;
      await until(async () => /neighbours mill \(planar\)\n/.test(await neighbours()), 'the new mote to join');
      expect(await run(['ports'])).toMatch(/tty1 +LINUX \(esp32\) +\w+ +1 [^]*tty4 +LINUX \(esp32\) +\w+ +4 /);
    } finally {
      ctrlC.abort();
      first.type?.();
      await first.ended;
      process.chdir(home);
    }
    expect((await first.ended).code).toBe(0);
    expect(existsSync(scratch.path('rehearsal/tty1'))).toBe(false);
  });
});
