import { printable } from '../../formats/printable';
import type { Finding } from '../../deploy/ports/identify';
import { type AddCommand, examples } from '../context';
import { baudRate } from '../network-options';

const HEADINGS = ['PORT', 'BOARD', 'ESPRUINO', 'MOTE', 'IMAGE', 'USB SERIAL', ''];

function remarkOn({ identity, error, device }: Finding): string | undefined {
  if (error) return error;
  if (!identity) {
    const maker = [device?.manufacturer, `${device?.vendorId}:${device?.productId}`].filter(Boolean).join(' ');
    return `not a known board (${maker}), so left alone; name the port to ask it`;
  }
  return identity.image?.faults.start && `the mote did not start: ${identity.image.faults.start}`;
}

function summary(finding: Finding): Record<string, string | number | undefined> {
  const { port, identity, device } = finding;
  return {
    port,
    board: identity?.espruinoBoard,
    espruino: identity?.espruinoVersion,
    mote: identity?.image?.id,
    image: identity?.image?.version,
    builtFor: identity?.image?.board,
    usbSerial: device?.serialNumber,
    remark: remarkOn(finding),
  };
}

function table(findings: Finding[]): string[] {
  const rows = findings
    .map(summary)
    .map(({ port, board, builtFor, espruino, mote, image, usbSerial, remark = '' }) =>
      [port, builtFor ? `${board} (${builtFor})` : board, espruino, mote, image, usbSerial, remark].map((cell) =>
        printable(String(cell ?? '-')),
      ),
    );
  const widths = HEADINGS.map((heading, column) => Math.max(heading.length, ...rows.map((row) => row[column].length)));
  return [HEADINGS, ...rows].map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

export const addPortsCommand: AddCommand = (program, context) => {
  program
    .command('ports')
    .description('List the attached boards, with their Espruino version, mote id and image version.')
    .argument('[ports...]', 'ask only these serial devices or tcp://host:port addresses')
    .addOption(program.createOption('--port <ports...>', 'the same, as in the other commands').hideHelp())
    .option('--baud <rate>', 'try this rate before 115200 and 9600', baudRate)
    .option('--json', 'print one JSON object')
    .addHelpText('after', examples('geocast ports', 'geocast ports /dev/ttyAMA0 tcp://shelf2:3001'))
    .action(async (ports: string[], options: { port?: string[]; baud?: number; json?: boolean }) => {
      const named = [...ports, ...(options.port ?? [])];
      const { survey } = await import('../../deploy/ports/identify.js');
      const findings = await survey(named, options.baud);
      if (named.length > 0 && findings.some(({ error }) => error)) context.exitCode = 1;
      if (options.json) context.print(JSON.stringify({ ports: findings.map(summary) }));
      else if (findings.length > 0) table(findings).forEach((line) => context.print(line));
      else context.print('No USB serial devices are attached. Name any other port: geocast ports tcp://host:port');
    });
};
