// Also run as it is, as JavaScript. Each timer is started by the one before it, so that load cannot change their order.
export default () => {
  const attempt = (action) => {
    try {
      print('gives', '' + action());
    } catch (error) {
      print('throws', error.message);
    }
  };
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const files = require('Storage');
  const own = () =>
    files
      .list()
      .filter((name) => name.indexOf('geocast') < 0)
      .join();
  [
    () => setTimeout(5, 1),
    () => setTimeout(print, 1e14),
    () => clearTimeout(undefined),
    () => clearInterval(12345),
    () => changeInterval(12345, 1),
    () => clearWatch(12345),
    () => clearWatch(undefined),
    () => digitalWrite(undefined, 1),
    () => digitalRead('none'),
    () => files.read('absent'),
    () => files.readJSON('absent'),
    () => files.write('empty', ''),
    () => files.write('empty', undefined),
    () => files.write('bytes', [65, 322]) + files.read('bytes'),
    () => files.write('bytes', new Uint8Array([68, 69])) + files.read('bytes'),
    () => files.write('bytes', 67) + files.read('bytes'),
    () => new Uint8Array(files.readArrayBuffer('bytes'))[0],
    () => files.write('object', { a: [1, 'b'] }) + files.read('object'),
    () => files.writeJSON('json', { a: [1, 'b'] }) + files.readJSON('json').a,
    () => files.write('broken', '{a') + '' + files.readJSON('broken', true),
    () => files.write('parts', 'ab', 0, 6) + files.write('parts', 'cd', 4) + btoa(files.read('parts')),
    () => files.read('parts', 4, 1) + files.read('parts', 5) + files.read('parts', 9),
    () => files.write('parts', 'x', 4),
    () => files.write('parts', 'long', 3),
    () => files.write('absent', 'x', 1),
    () => files.write('a name that is longer than 28 bytes', 'x') + files.read('a name that is longer than 28'),
    () => files.write('bytes', 'rewritten') + '' + files.erase('broken') + own(),
    () => files.list(/^[jo]/) + files.list('art'),
    () => new Date(2020, 1, 29, 23).toISOString() + new Date(86400000).getDate() + new Date(0).getHours(),
    () => [Math.clip(5, 0, 2), Math.wrap(-1, 3), HIGH, LOW, typeof NRF, typeof global.print],
  ].forEach(attempt);
  print('a', 1, null, undefined, true, 'two\nlines');
  console.error('an error', -2.5);

  clearTimeout(setTimeout(() => print('cancelled'), 1));
  let ticks = 0;
  const last = () => {
    Promise.all([1, new Promise((resolve) => setTimeout(resolve, 1, 2))])
      .then((values) => {
        print('all', values.join());
        throw Error('up');
      })
      .then(() => print('skipped'))
      .catch((error) => Promise.resolve(error.message))
      .then((message) => {
        global.said = message;
        setTimeout('print("code says", said)');
      });
    print('before the promises');
  };
  const interval = setInterval(
    (a, b) => {
      print('tick', ++ticks, a, b);
      if (ticks === 1) changeInterval(interval, 2);
      if (ticks < 3) return;
      clearTimeout(interval);
      setTimeout(last);
    },
    1,
    'x',
    2,
  );
};
