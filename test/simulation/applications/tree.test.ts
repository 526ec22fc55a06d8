import { describeOnBothKinds, lineOfMotes } from './support';

const start = lineOfMotes();

describeOnBothKinds((motes) => {
  test("a network's tree is in each mote's status, and its receipts reach the testbed", async () => {
    const testbed = await start({ kind: motes(), settings: { tree: { root: 2 } } }, 4);
    await testbed.discover();
    expect((await testbed.status('3')).tree).toMatchObject({ parent: 2, depth: 1, children: [{ id: 4 }] });
    const report = await testbed.geocast('1', { x1: 15, y1: -1, x2: 35, y2: 1 }, 'hello', { receipt: true });
    expect(report).toMatchObject({ algorithm: 'tree', delivered: ['3', '4'] });
    expect(testbed.receipts).toMatchObject([{ mote: '1', delivered: 2, complete: true }]);
  });
});
