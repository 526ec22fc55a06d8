// The oracle is what the interpreter says of itself.
import { bareBoard, describeOnNrf52 } from './support';

describeOnNrf52('an emulated board', () => {
  let bench;
  const start = (...args) => (bench = bareBoard(...args));
  afterEach(() => bench.board.powerOff());

  test('counts the variables that Espruino counts, and no garbage', () => {
    const { board } = start('');
    const usage = () => [board.inspect('process.memory().usage'), board.meter.liveVariables()];
    const before = usage();
    board.call('void(global.kept=[new Uint8Array(500),"x".repeat(200),{aLongName:1.5,f:a=>a+1,n:7},[true,null]])');
    board.call('(()=>{for(var i=0;i<50;i++){var ring={};ring.next=ring}})()');
    board.chip.runUntil(() => board.chip.isAsleep, 100);
    const [byEspruino, byMeter] = usage().map((count, index) => count - before[index]);
    expect(byEspruino).toBeGreaterThan(70);
    expect(byMeter).toBe(byEspruino);
  });

  test("measures a job's time and stack, and each queued callback apart", () => {
    const { board, clock, jobs } = start(`
      var dive=n=>n?dive(n-1):process.memory(false).stackFree;
      var spin=ms=>{for(var end=getTime()+ms/1000;getTime()<end;);};
      E.on("spin",spin);`);
    const freeBytes = board.call('dive(8)');
    const usedBytes = board.meter.totalStackBytes - freeBytes;
    expect(board.resources.peakStackBytes - usedBytes).toBeGreaterThanOrEqual(0);
    expect(board.resources.peakStackBytes - usedBytes).toBeLessThan(400);

    board.call('[E.emit("spin",60),E.emit("spin",20),setTimeout(spin,200,40)].length');
    clock.run(1000);
    const longJobs = jobs.filter(({ durationMs }) => durationMs > 19).slice(-3);
    expect(longJobs.map(({ cause, durationMs }) => [cause, Math.floor((durationMs + 1) / 5) * 5])).toEqual([
      ['event', 60],
      ['event', 20],
      ['timer', 40],
    ]);
    expect(board.resources.load).toBeGreaterThan(0.12);
    expect(board.resources.load).toBeLessThan(0.2);
  });

  test('keeps time by its own crystal, and is not changed by a look', () => {
    const { board, clock } = start('var ticks=0;setInterval(()=>ticks++,1000)', { clockRate: 1.25 });
    clock.run(40_400);
    const before = [board.chip.nowMs, Buffer.from(board.chip.ram), board.resources];
    expect(board.inspect('ticks++')).toBe(50);
    expect([board.chip.nowMs, board.chip.ram, board.resources]).toEqual(before);
  });

  test('hands over plain data, prints, and tells what was thrown', () => {
    const { board, clock, prints, uncaught } = start('setTimeout(()=>{print("a line");null.x},500)');
    const data = { numbers: [0, -1, 2047, 2048, -2049, 2 ** 31, 0.1], flags: [true, false, null], 'a long name': {} };
    expect(board.call(`(${JSON.stringify(data)})`)).toEqual(data);
    const bytes = String.fromCharCode(...Array(256).keys());
    expect(board.call('E.toString(new Uint8Array(256).map((_,i)=>i))')).toBe(bytes);
    expect(() => board.call('(()=>{throw Error("no")})()')).toThrow(/^no$/);
    clock.run(1000);
    expect(prints.at(-1)).toBe('a line');
    expect(uncaught).toEqual([expect.stringMatching(/^Uncaught Error: Can't read property 'x' of null\n +at /)]);
  });

  test.each([
    ['for(var all=[];;)all.push(new Uint8Array(1000))', /ran out of memory/],
    ['var f=()=>f();f()', /ran out of stack/],
    ['var f=()=>f();try{f()}catch(e){}', /ran out of stack/],
    ['E.enableWatchdog(0.05,true);for(;;);', /watchdog fired/],
    ['E.reboot()', /reset itself/],
  ])('fails at %s', (code, cause) => {
    const { clock, failures } = start(`setTimeout(()=>{${code}},500)`);
    clock.run(2000);
    expect(failures).toEqual([expect.stringMatching(cause)]);
  });

  test('keeps its Storage over a power cut', () => {
    const { board } = start('require("Storage").write("note","old");require("Storage").write("note","new")');
    board.powerOff();
    start('', { storage: board.storage, files: { given: 'odd' } });
    expect(bench.board.inspect('["note","given"].map(name=>require("Storage").read(name))')).toEqual(['new', 'odd']);
  });

  test('advertises at the interval that is set, plus up to 10 ms', () => {
    const { board, clock, adverts } = start('NRF.setAdvertising([2,255,7],{interval:200,connectable:false})');
    adverts.length = 0;
    clock.run(2000);
    const address = Buffer.from(board.inspect('NRF.getAddress()').replaceAll(':', ''), 'hex').toString('latin1');
    expect(adverts.length).toBeGreaterThanOrEqual(9);
    adverts.slice(1).forEach((advert, index) => {
      expect(advert).toMatchObject({ address, data: '\x02\xff\x07' });
      expect(Math.abs(advert.atMs - adverts[index].atMs - 205)).toBeLessThan(5.1);
    });
  });

  test('hears only within its scan window, and loses what its input queue cannot hold', () => {
    const { board, clock } = start('var n=0,last;NRF.setScan(d=>{n++;last=[d.id,d.rssi]},{window:25,interval:100})');
    const advert = { address: '\xc1\x02\x03\x04\x05\x06', data: '\x1e\xff'.padEnd(31, 'x'), rssiDbm: -71 };
    // 105 ms apart, they come at every twentieth of the interval, and five of those lie in a window.
    for (let sent = 0; sent < 20; sent++) clock.after(105 * sent, () => board.hear(advert));
    clock.run(2200);
    expect(board.inspect('[n,last]')).toEqual([5, ['c1:02:03:04:05:06 random', -71]]);
    expect(board.resources.errorFlags).toEqual([]);

    board.call('NRF.setScan(),NRF.setScan(d=>n++),n=0');
    clock.run(100);
    for (let sent = 0; sent < 40; sent++) board.hear(advert);
    clock.run(1000);
    expect(board.inspect('n')).toBeLessThan(25);
    expect(board.resources.errorFlags).toEqual(['FIFO_FULL']);
  });

  test('reads edges on a pin with software serial', () => {
    const { board, clock } = start(
      'var got="",s=new Serial();s.setup(9600,{rx:D2});s.on("data",d=>got+=d);setInterval(()=>{},20)',
    );
    board.playSerial(2, '$GPGGA,\x00\x55\xaa\r\n', 9600, clock.now() + 10);
    clock.run(500);
    expect(board.inspect('got')).toBe('$GPGGA,\x00\x55\xaa\r\n');
  });

  test('runs what the JIT compiles', () => {
    const { board } = start('function sum(n){"jit";var s=0;for(var i=1;i<=n;i++)s+=i;return s}');
    expect(board.call('sum(100)')).toBe(5050);
  });
});
