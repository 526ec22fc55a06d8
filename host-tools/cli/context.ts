import type { Command } from 'commander';

/** A command's whole contact with its process, so that tests can run it in theirs. */
export interface CliContext {
  /** Writes one line of the result. */
  print(line: string): void;
  /** Writes one line of progress, a warning or an error. */
  warn(line: string): void;
  /** 0 success, 1 the command ran and failed. Bad input throws an `InputError`, which gives 2. */
  exitCode: number;
  /** Commands that run until they are stopped call this; the signal fires on Ctrl-C. */
  untilInterrupted(): AbortSignal;
  /** The next line that the user types. Nothing at the end of input, or once the signal fires. */
  readLine?(signal?: AbortSignal): Promise<string | undefined>;
}

/** Each file in `commands/` exports one of these. */
export type AddCommand = (program: Command, context: CliContext) => void;

/** The text that ends a command's `--help`. */
export function examples(...commands: string[]): string {
  return `\nExample${commands.length > 1 ? 's' : ''}:\n${commands.map((command) => `  ${command}`).join('\n')}`;
}
