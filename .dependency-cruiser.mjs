/** The folders of core/, lowest first. Each imports only those of earlier rows. */
const LAYERS = [
  ['text'],
  ['isa', 'diagnostics'],
  ['devices'],
  ['image'],
  ['assembler'],
  ['program'],
  ['expressions'],
  ['emulator', 'analysis'],
  ['reference'],
  ['circuit', 'disassembler'],
  ['testing', 'editing', 'output', 'charts', 'comparison', 'inspection'],
  ['exploration'],
];

const inFolders = (folders) => `^core/(${folders.join('|')})/`;

const layerRules = LAYERS.flatMap((folders, row) =>
  folders.map((folder) => ({
    name: `layer-${folder}`,
    severity: 'error',
    from: { path: inFolders([folder]) },
    to: { path: '^core/', pathNot: inFolders([folder, ...LAYERS.slice(0, row).flat()]) },
  })),
);

export default {
  forbidden: [
    { name: 'no-circle', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'folder-without-layer',
      severity: 'error',
      from: { path: '^core/', pathNot: inFolders(LAYERS.flat()) },
      to: {},
    },
    ...layerRules,
    {
      name: 'analysis-by-its-index',
      severity: 'error',
      from: { pathNot: '^core/analysis/' },
      to: { path: '^core/analysis/', pathNot: '^core/analysis/index\\.ts$' },
    },
    {
      name: 'rules-by-the-query-interface',
      severity: 'error',
      from: { path: '^core/analysis/(rules/|usage/|describe|cell-names)' },
      to: { path: '^core/analysis/(domain/|graph/|interpreter/|results/|transmit/|findings)' },
    },
  ],
  // Imports of types count too.
  options: { tsPreCompilationDeps: true, exclude: 'node_modules' },
};
