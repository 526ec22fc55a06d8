// Where things are on an nRF52832 with the S132 SoftDevice, version 3.

export const FLASH_BYTES = 512 * 1024;
export const PAGE_BYTES = 4096;
/** The interpreter's vector table. All below it is the SoftDevice's, which never runs here. */
export const APPLICATION_START = 0x1f000;
export const RAM_START = 0x20000000;
export const RAM_BYTES = 64 * 1024;
export const FACTORY_INFORMATION = 0x10000000;
export const PERIPHERALS = 0x40000000;
export const PERIPHERALS_BYTES = 0x40000;
export const GPIO = 0x50000000;
export const RESET_PIN = 21;
export const SYSTEM_CONTROL = 0xe000e000;
/** Tells the chip's revision, by which the start-up code chooses its workarounds. */
export const ROM_TABLE = 0xf0000000;

// The emulator's own, in place of the SoftDevice or where the chip has nothing.

/** Holds an `svc`, to which interrupt handlers return. */
export const HANDLER_RETURN = 0x1000;
/** The host's JavaScript is run from here, so that its text takes no variables. */
export const BOOT_SCRIPT = 0x4000;
export const COMMAND_SCRIPT = 0x8000;
/** JavaScript tells the host something by writing to a word from here on. */
export const HOST_PORT = 0x60000000;
