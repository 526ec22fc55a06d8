import { PassThrough } from 'node:stream';
import { MoteConsole } from '../../../host-tools/deploy/console/mote-console';
import { requestLine } from '../../../host-tools/formats/console/wire';
import { EspruinoProcess } from '../../support/espruino-process';
import { describeOnEspruino } from '../../support/conditions';
import { cable, until } from './cable';

const EVERY_BYTE = String.fromCharCode(...Array(256).keys());
const patient = { timeoutMs: 60_000 };

describeOnEspruino('the console protocol, on a bare interpreter', () => {
  let processes, line, mote, prints, events;
  const boot = () => processes[processes.push(new EspruinoProcess()) - 1];
  const connect = (baudRate = undefined) => {
    line = cable(boot(), baudRate);
    mote = new MoteConsole(line, { name: 'mote 7', baudRate });
    mote.on('print', (text) => prints.push(text)).on('event', (text) => events.push(text));
  };
  beforeEach(() => ([processes, prints, events] = [[], [], []]));
  afterEach(() => Promise.all(processes.map((process) => process.stop())));

  test('gives values and errors through the banner, a half-typed line, echo and prompts', async () => {
    connect();
    line.write('if (unfinished) { "');
    expect(await mote.evaluate('({a:[6*7,"b"]})', patient)).toEqual({ a: [42, 'b'] });
    expect(await mote.evaluate('undefined')).toBeUndefined();
    await expect(mote.evaluate('nothing.here')).rejects.toThrow(/mote 7 answered: .*"nothing" is not defined/);
    line.write('echo(0)\n');
    expect(await Promise.all([mote.evaluate('1'), mote.evaluate('2')])).toEqual([1, 2]);
  });

  test('carries every byte and long data, at 9600 baud, in lines under half of the input queue', async () => {
    connect(9600);
    const data = EVERY_BYTE + '\xfb\xef\xbe'.repeat(120);
    expect(await mote.evaluate('btoa(data)', { ...patient, data })).toBe(btoa(data));
    expect(await mote.evaluate('data', { ...patient, data: EVERY_BYTE })).toBe(EVERY_BYTE);
    expect(Math.max(...line.written.split('\n').map((text) => text.length))).toBeLessThan(512);
  });

  test('never runs data, even if the mote gets only the tail of a line', async () => {
    connect();
    await mote.evaluate('global.hit=1', patient);
    const texts = ['");hit=2;//', "');hit=2;//", '\nhit=2\n', '\0hit=2', '`${hit=2}`', '\x03\x04\x10hit=2\r'];
    for (const data of texts) expect(await mote.evaluate('data', { data })).toBe(data);
    // Its base64 is `hit++///`.
    const request = requestLine('~0', 1, 'ab', atob('hit++///'));
    for (let cut = 6; cut < request.length; cut++) line.write(`\x1b[2H${request.slice(cut)}`);
    expect(await mote.evaluate('hit', patient)).toBe(1);
  });

  test("passes on the application's prints, and is not misled by those that mimic it", async () => {
    connect();
    const mimic = `print("~00000000r1 [13]",E.CRC32("r1 [13]"));print("~00000000?1");USB.write("no newline");5`;
    expect(await mote.evaluate(mimic, patient)).toBe(5);
    await mote.evaluate('setTimeout(()=>{print("> level 3");$gc.say("e 1")},1)');
    await until(() => events.length > 0);
    expect(events).toEqual(['e 1']);
    expect(prints).toEqual(expect.arrayContaining(['~00000000?1', 'no newline', '> level 3']));
  });

  test('runs a request once when it or its answer is damaged', async () => {
    connect();
    await mote.evaluate('global.runs=0', patient);
    let sent = 0;
    line.toMote = (text) => (++sent === 1 ? text.replace(/,"./, ',"') : text);
    line.toHost = (text) => (sent === 2 ? text.replace('1', '9') : text.replace('[', '\x13[\x11'));
    expect(await mote.evaluate('++runs', patient)).toBe(1);
    expect(sent).toBeGreaterThanOrEqual(3);
  });

  test('reports a restart, then carries on, and leaves nothing on the mote', async () => {
    connect();
    await mote.evaluate('1', patient);
    line.push(Buffer.from(EVERY_BYTE, 'latin1'));
    line.plugInto(boot());
    await expect(mote.evaluate('2', patient)).rejects.toMatchObject({ kind: 'restarted' });
    expect(await mote.evaluate('3', patient)).toBe(3);
    await mote.detach();
    let output = '';
    line.on('data', (bytes) => (output += bytes)).write('"is "+typeof $gc\n');
    await until(() => /="is \w+"/.test(output));
    expect(output).toContain('"is undefined"');
  });
});

describe('a console that does not answer', () => {
  test.each([
    ['silent', () => '', /did not answer/],
    ['garbled', () => '\xf8\x80\xfe\n', /baud rate/],
  ])('is named as %s', async (kind, answer, message) => {
    const line = cable(new PassThrough());
    line.toHost = answer;
    const failure = new MoteConsole(line, { name: 'mote 7' }).evaluate('1', { timeoutMs: 200 });
    await expect(failure).rejects.toMatchObject({ kind, message: expect.stringMatching(message) });
  });

  test('fails at once when it is unplugged', async () => {
    const line = cable(new PassThrough());
    const mote = new MoteConsole(line, { name: 'mote 7' });
    const failure = mote.evaluate('1', { timeoutMs: 1e6 });
    setImmediate(() => line.destroy());
    await expect(failure).rejects.toThrow('mote 7 was disconnected');
    await expect(mote.evaluate('1')).rejects.toMatchObject({ kind: 'closed' });
  });
});
