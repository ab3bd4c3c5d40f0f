import { defineConfig } from 'vitest/config';

// The long form of a property test sets its own time limit.
const testTimeout = process.env.EGA_PC_LONG ? 0 : 120_000;

const project = (name, include, exclude = []) => ({
  test: {
    name,
    include,
    exclude,
    testTimeout,
    hookTimeout: 120_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});

export default defineConfig({
  test: {
    projects: [
      // Needs nothing but Node.
      project('unit', ['test/**/*.test.ts', 'examples/**/*.test.ts'], ['test/real/**', 'test/system/**']),
      // Needs Debian packages: an X server, a browser, an assembler, disk tools.
      project('system', ['test/system/**/*.test.ts']),
      // Needs other people's software, in the folder that EGA_PC_FIXTURES names.
      project('real', ['test/real/**/*.test.ts']),
    ],
  },
});
