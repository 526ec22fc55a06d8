import { Duplex } from 'node:stream';

/** A cable to `far` whose `toMote` and `toHost` can change or drop text, at `baudRate` if one is given. */
export function cable(far, baudRate = Infinity) {
  const direction = (deliver) => {
    let freeAt = 0;
    return (text) => {
      if (baudRate === Infinity) return deliver(text);
      for (let at = 0; at < text.length; at += 16) {
        const part = text.slice(at, at + 16);
        freeAt = Math.max(freeAt, performance.now()) + (part.length * 10_000) / baudRate;
        const due = new Promise((resolve) => setTimeout(resolve, freeAt - performance.now()));
        const before = deliver.last;
        deliver.last = Promise.all([before, due]).then(() => deliver(part));
      }
    };
  };
  const down = direction((text) => near.far.destroyed || near.far.write(text, 'latin1'));
  const up = direction((text) => near.destroyed || near.push(Buffer.from(text, 'latin1')));
  const near = Object.assign(
    new Duplex({
      read() {},
      write(bytes, _encoding, done) {
        near.written += bytes.toString('latin1');
        down(near.toMote(bytes.toString('latin1')));
        done();
      },
    }),
    {
      far,
      written: '',
      toMote: (text) => text,
      toHost: (text) => text,
      plugInto(stream) {
        near.far = stream;
        stream.on('data', (bytes) => up(near.toHost(bytes.toString('latin1'))));
      },
    },
  );
  near.plugInto(far);
  return near;
}

export async function until(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 20));
}
