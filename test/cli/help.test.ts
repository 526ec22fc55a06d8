import { createProgram } from '../../host-tools/cli/program';
import { version } from '../../package.json';
import { geocast } from '../support/cli';

const { commands } = createProgram({ print() {}, warn() {}, exitCode: 0, untilInterrupted: () => undefined });

async function examplesIn(...args) {
  const { code, out } = await geocast([...args, '--help']);
  expect(code).toBe(0);
  return out.split(/^Examples?:$/m)[1]?.match(/\bgeocast .*/g) ?? [];
}

test('the program has commands, and an example of its own', async () => {
  expect(commands.map((command) => command.name())).toEqual(
    expect.arrayContaining(['send', 'build', 'flash', 'check']),
  );
  expect(await examplesIn()).not.toEqual([]);
});

test("--version is the package's", async () => {
  expect(await geocast(['--version'])).toEqual({ code: 0, out: version, err: '' });
});

test.each(commands.map((command) => [command.name(), command]))(
  '%s --help has an example, which uses only options that exist',
  async (name, command) => {
    const own = (await examplesIn(name)).filter((example) => example.split(' ')[1] === name);
    expect(own).not.toEqual([]);
    const used = own.flatMap((example) => example.match(/(?<= )--[\w-]+/g) ?? []);
    expect(command.options.map(({ long }) => long)).toEqual(expect.arrayContaining(used));
  },
);
