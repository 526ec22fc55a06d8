// Loaded at first use, since most files need none of them. `import()` would make the readers asynchronous.
/* eslint-disable @typescript-eslint/no-require-imports */
export const xmlLibrary = (): typeof import('sax') => require('sax');
export const zipLibrary = (): typeof import('adm-zip') => require('adm-zip');
export const workbookLibrary = (): typeof import('@e965/xlsx') => require('@e965/xlsx');
