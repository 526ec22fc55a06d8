export default (mote) => {
  mote.on('delivery', (delivery) => {
    print(mote.settings.id, 'got', delivery.payload);
    if (delivery.returnAddress && mote.settings.id > 1) mote.reply(delivery, 'answer');
  });
  mote.on('receipt', (receipt) => print('receipt', receipt.delivered, receipt.complete));
  const ask = () => {
    // The notch leaves out mote 2, at 10,0.
    const corners = [-5, 25, 25, 10, -5].map((x, index) => ({ x, y: [-9, -9, 5, -5, 5][index] }));
    print('sent', mote.send({ corners }, 'question', { returnAddress: true, receipt: true }).ok);
  };
  setWatch(ask, 'D2');
};
