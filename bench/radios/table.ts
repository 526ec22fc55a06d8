export const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);

export function printHeading(...cells: string[]): void {
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}
