module.exports = {
  roots: ['<rootDir>/test', '<rootDir>/examples'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: {
    '^geocast$': '<rootDir>/host-tools/index.ts',
    '^geocast/firmware$': '<rootDir>/firmware/index.ts',
    // A lazy `import()` names the compiled file.
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  // A global is slow to look up in Jest's sandbox, and simulations and compilers use these all the time.
  sandboxInjectedGlobals: ['Math', 'Infinity', 'Object', 'Array', 'String', 'Number', 'Uint16Array', 'Map', 'Set'],
  // Many tests only wait for a serial line, so Jest's default of one worker on two cores would leave both idle.
  maxWorkers: Math.min(8, require('node:os').availableParallelism() + 1),
  // Only a guard against hangs: no test asserts on speed.
  testTimeout: 240_000,
};
