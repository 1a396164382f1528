import { defineConfig } from 'vitest/config';
import { NATIVE_CORE, nativeCore } from './test/support/native-core.mts';

/** What `--mode quick` leaves out: files that try thousands of cases, or start many processes. */
const SLOW = [
  'test/cli/!(claims).test.ts',
  'test/core/analysis/{full-size,soundness,transmit-waits}.test.ts',
  'test/core/assembler/robustness.test.ts',
  'test/core/comparison/**',
  'test/core/disassembler/{cases,disassemble,edits,hidden-readers,patching}.test.ts',
  'test/core/emulator/{exactness,sigrok}.test.ts',
  'test/core/exploration/**',
  'test/core/image/formats.test.ts',
  'test/debugger/{circuit,finding,live}.test.ts',
  'test/docs/tutorial.test.ts',
  'test/released/**',
  'test/scripts/{bundles,install}.test.ts',
  'test/server/{analysis,protocol}.test.ts',
];

export default defineConfig(({ mode }) => ({
  cacheDir: 'out/cache/vite',
  plugins: [nativeCore()],
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/e2e/**', 'test/windows/**', ...(mode === 'quick' ? SLOW : [])],
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    server: { deps: { external: [NATIVE_CORE] } },
    // Modules hold no mutable state, so test files can share them, already loaded and optimised.
    isolate: false,
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: '100%',
    // Node parses these certificates at every start. The tests start it hundreds of times, and never use TLS.
    env: { NODE_EXTRA_CA_CERTS: '' },
  },
}));
