import { LockStep, lockStepDriver } from '../../../host-tools/simulation/espruino/lock-step';
import { VirtualClock } from '../../../host-tools/simulation/clock';
import { describeOnEspruino } from '../../support/conditions';

describeOnEspruino('an interpreter in lock-step', () => {
  let mote, clock, log;
  async function start(program, { clockRate = 1, handlers = {} } = {}) {
    [clock, log] = [new VirtualClock(), []];
    mote = new LockStep({
      name: 'a',
      clock,
      clockRate,
      driver: await lockStepDriver(),
      programs: [program],
      handlers: { note: (text) => log.push(`${clock.now()} ${text}`), ...handlers },
      onPrint: (text) => log.push(`print ${text}`),
      onThrow: (text) => log.push(`throw ${text}`),
      onFailure: (error) => log.push(`failure ${error.message}`),
    });
  }
  afterEach(() => mote.stop());

  test("runs timers, promises and the time of day on the testbed's clock, at the mote's own rate", async () => {
    await start(
      `var n=0, every=setInterval(()=>{host.tell("note",getTime()); if(++n==2) clearInterval(every)},3600000);
      clearTimeout(setTimeout(()=>host.tell("note","cancelled"),5));
      setTimeout(a=>Promise.resolve(a).then(b=>b+Date.now()).then(c=>host.tell("note",c)),100,"at ");
      setTimeout(()=>{print("hello"); throw "up"},200);`,
      { clockRate: 2 },
    );
    clock.run(1e8);
    expect(log).toEqual(['50 at 100', 'print hello', 'throw up', '1800000 3600', '3600000 7200']);
  });

  test('carries every byte both ways, through calls within calls', async () => {
    const bytes = String.fromCharCode(...Array(256).keys()) + '\\u00ff\\xff\xc3\xa9';
    await start('host.on("outer",s=>host.call("middle",s)); host.on("inner",s=>[s,btoa(s)])', {
      handlers: { middle: (text) => mote.call('inner', text) },
    });
    expect(mote.call('outer', bytes)).toEqual([bytes, btoa(bytes)]);
  });

  test('keeps events in order', async () => {
    await start('host.on("event",n=>host.call("again",n))', {
      handlers: { again: (n) => void (log.push(n) && n < 10 && mote.tell('event', n + 10)) },
    });
    [1, 2, 3].forEach((n) => mote.tell('event', n));
    clock.run(0);
    expect(log).toEqual([1, 2, 3, 11, 12, 13]);
  });

  test('reports an interpreter that ends, with its last words', async () => {
    await start('setTimeout(()=>{print("bye"); E.reboot()},5)');
    clock.run(10);
    expect(log.at(-1)).toMatch(/^failure the interpreter of mote a ended: bye/);
  });
});
