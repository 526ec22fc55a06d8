import { execFileSync } from 'node:child_process';
import { BOARDS } from '../../../boards';
import { serialDeviceAt } from '../../../host-tools/deploy/ports/list-ports';
import { openPort } from '../../../host-tools/deploy/ports/open-port';
import { describeWithPtys, pseudoTerminal } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';

jest.mock('../../../host-tools/deploy/ports/list-ports', () => ({
  ...jest.requireActual('../../../host-tools/deploy/ports/list-ports'),
  serialDeviceAt: jest.fn(),
}));

const scratch = scratchFolder();
const USB_IDS = [...new Map(BOARDS.flatMap(({ usbIds, family }) => usbIds.map((id) => [id, family])))];

// A pseudo-terminal has no DTR, but it keeps the flag by which the system drops DTR when the port is closed.
describeWithPtys("DTR follows the host on an nRF52's port, and is left alone on an ESP32's", () => {
  test.each(USB_IDS)('%s, an %s', async (id, family) => {
    const device = await pseudoTerminal(scratch.path(id), () => undefined);
    const stty = (setting) => execFileSync('sh', ['-c', 'stty "$1" < "$0"', device.path, setting]).toString();
    try {
      stty('-hupcl');
      const [vendorId, productId] = id.split(':');
      serialDeviceAt.mockResolvedValue({ path: device.path, vendorId, productId });
      const port = await openPort(device.path, 9600);
      const flag = /-?hupcl/.exec(stty('-a'))[0];
      await port.close();
      expect(flag).toBe(family === 'nrf52' ? 'hupcl' : '-hupcl');
    } finally {
      await device.close();
    }
  });
});
