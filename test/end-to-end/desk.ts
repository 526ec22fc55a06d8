import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../host-tools/package-root';
import { until } from '../support/pty';

const MAIN = join(PACKAGE_ROOT, 'dist', 'host-tools', 'cli', 'main.js');

/** Loaded into every Node process: records its arguments and its connections, and lets none leave this host. */
const RECORDER = `
const record = (entry) => require('fs').appendFileSync(__dirname + '/processes.jsonl', JSON.stringify(entry) + '\\n');
record({ args: process.argv.slice(1) });
const { prototype } = require('net').Socket;
const connect = prototype.connect;
prototype.connect = function (...args) {
  const { host, port } = args.flat()[0];
  record({ connection: 'tcp://' + host + ':' + port });
  if (host !== '127.0.0.1') throw new Error('a connection to ' + host);
  return connect.apply(this, args);
};`;

/** A user's folder, where the built command runs as a process of its own. Each mote hears only the next. */
export function deskIn(scratch) {
  scratch.write('line.csv', 'id,x,y\ngate,0,0\nhill,10,0\nford,20,0\nmill,30,0\n');
  const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(scratch.write('recorder.js', RECORDER))}` };
  const jsonLines = (name) =>
    readFileSync(scratch.path(name), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));

  function start(...args) {
    const child = spawn(process.execPath, [MAIN, ...args], { cwd: scratch.folder, env });
    const run = { child, out: '', err: '', code: once(child, 'close').then(([code]) => code) };
    for (const name of ['out', 'err']) {
      child[`std${name}`].on('data', (bytes) => {
        run[name] += bytes;
        desk.transcript += bytes;
      });
    }
    return run;
  }

  const desk = {
    transcript: '',
    processes: () => jsonLines('processes.jsonl').flatMap(({ args }) => args?.join(' ') ?? []),
    connections: () => jsonLines('processes.jsonl').flatMap(({ connection }) => connection ?? []),

    async succeeds(...args) {
      const run = start(...args);
      if ((await run.code) !== 0) throw new Error(`geocast ${args.join(' ')} failed:\n${run.out}${run.err}`);
      return run.out;
    },

    async status() {
      const run = start('status', 'testbed.json', '--json');
      await run.code;
      return JSON.parse(run.out).motes;
    },

    async expectGeocastAlongTheLine() {
      const send = { from: 'gate', rect: [5, -1, 35, 1], text: '");reset()//' };
      const steps = [{ name: 'end to end', send, expect: { delivered: ['hill', 'ford', 'mill'] } }];
      scratch.write('along.json', JSON.stringify({ version: 1, steps }));
      const out = await desk.succeeds('hil', 'testbed.json', 'along.json', '--no-suite', '--junit', 'hil.xml');
      expect(out).toMatch(/pass .*end to end/);
      expect(readFileSync(scratch.path('hil.xml'), 'utf8')).toMatch(/<testcase [^>]*name="end to end"/);
    },

    async expectMonitorToRecord(board, mote) {
      const run = start('monitor', 'testbed.json', '--trace', 'trace.jsonl');
      try {
        await until(() => run.err.includes('watching'), 'the monitor to attach');
        await board.powerCycle();
        await until(() => new RegExp(`mote ${mote} +power +on`).test(run.out), 'the monitor to see the restart');
      } finally {
        run.child.kill('SIGINT');
      }
      expect(await run.code).toBe(0);
      const [header, ...events] = jsonLines('trace.jsonl');
      expect(header).toMatchObject({ format: 'geocast-trace', version: 2 });
      expect(events).toContainEqual(expect.objectContaining({ type: 'power', on: true, mote }));
    },
  };
  return desk;
}
