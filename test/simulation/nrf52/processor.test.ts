import { resumeOffset } from '../../../host-tools/simulation/nrf52/it-blocks';
import { Processor, REGISTER } from '../../../host-tools/simulation/nrf52/processor';
import { describeOnUnicorn } from './support';

const thumb = (...halfwords) => Buffer.from(Uint16Array.from(halfwords).buffer);
const [R0, R1, R2] = [0, 1, 2].map((index) => REGISTER.r0 + index);

function processorWith(program, bus = {}) {
  const processor = new Processor(bus);
  program.copy(processor.mapMemory(0, 4096));
  processor.set(REGISTER.pc, 1);
  return processor;
}

describeOnUnicorn('the processor', () => {
  test('counts the instructions that it runs', () => {
    // movs r0, #100; loop: subs r0, #1; bne loop; svc
    const processor = processorWith(thumb(0x2064, 0x3801, 0xd1fd, 0xdf00));
    expect(processor.run(1000)).toBe('svc');
    expect(processor.executed).toBe(1 + 2 * 100 + 1);
    processor.close();
  });

  test('computes the same wherever it is paused, also at the end of an IT block that branches', () => {
    // loop: adds r1, #1; subs r0, #1; itt ne; addne r2, #3; bne loop; svc
    const processor = processorWith(thumb(0x3101, 0x3801, 0xbf1c, 0x3203, 0xe7fa, 0xdf00));
    for (const instructions of [1000, 1, 2, 3, 4, 5, 6, 7, 8, 9]) {
      [50, 0, 0].forEach((value, index) => processor.set(R0 + index, value));
      processor.set(REGISTER.pc, 1);
      for (let runs = 0; runs < 1000 && processor.run(instructions) === 'paused';) runs++;
      expect([R0, R1, R2].map((register) => processor.get(register))).toEqual([0, 50, 49 * 3]);
    }
    processor.close();
  });

  test('leaves an IT block in which it first touches a page', () => {
    // cmp r0, r0; it eq; ldreq r1, [r0]; cmp r0, #0; b next; next: movs r2, #7; svc
    const processor = processorWith(thumb(0x4280, 0xbf08, 0x6801, 0x2800, 0xe7ff, 0x2207, 0xdf00));
    processor.mapMemory(0x20000000, 4096).writeUInt32LE(5);
    processor.set(R0, 0x20000000);
    expect(processor.run(100)).toBe('svc');
    expect([R1, R2].map((register) => processor.get(register))).toEqual([5, 7]);
    processor.close();
  });

  test('runs code that it has written, and then rewritten', () => {
    // strh r1, [r0]; adds r3, r0, #1; blx r3; adds r1, #1; strh r1, [r0]; blx r3; svc
    const processor = processorWith(thumb(0x8001, 0x1c43, 0x4798, 0x3101, 0x8001, 0x4798, 0xdf00));
    // The first is to be `adds r2, #10` and then `adds r2, #11`; bx lr
    thumb(0, 0x4770).copy(processor.mapMemory(0x20000000, 4096));
    [0x20000000, 0x320a, 0].forEach((value, index) => processor.set(R0 + index, value));
    expect(processor.run(100)).toBe('svc');
    expect(processor.get(R2)).toBe(21);
    processor.close();
  });

  test('a device that pauses it is written to once', () => {
    const written = [];
    // str r1, [r0]; adds r1, #1; str r1, [r0]; svc
    const processor = processorWith(thumb(0x6001, 0x3101, 0x6001, 0xdf00), {
      write(_address, _bytes, value) {
        written.push(value);
        processor.pause();
      },
    });
    processor.mapBus(0x40000000, 4096);
    processor.set(R0, 0x40000000);
    processor.set(R1, 7);
    expect([1, 2, 3].map(() => processor.run(100))).toEqual(['paused', 'paused', 'svc']);
    expect(written).toEqual([7, 8]);
    processor.close();
  });

  test('says where it faulted', () => {
    // nop; ldr r1, [r0]
    const processor = processorWith(thumb(0xbf00, 0x6801));
    processor.set(R0, 0x70000000);
    expect(() => processor.run(100)).toThrow(/faulted at 0x2: Invalid memory read/);
    processor.close();
  });
});

test.each([
  // The last two halfwords of each are `it ne` and `bx lr`, but for what comes before them.
  ['a constant', [0x4800, 0x4770, 0xbf18, 0x4770]],
  ['the second half of a wide branch', [0x46c0, 0xf7ff, 0xbf18, 0x4770]],
])('%s is not taken for an IT instruction', (_, halfwords) => {
  expect(resumeOffset(thumb(0x46c0, 0x46c0, ...halfwords.slice(2), 0, 0), 6, () => 0)).toBe(8);
  expect(resumeOffset(thumb(...halfwords, 0, 0), 6, () => 0)).toBe(6);
});
