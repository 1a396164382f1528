import { callHierarchy } from './call-hierarchy';
import { codeActions } from './code-actions';
import { codeLens } from './code-lens';
import { completion } from './completion';
import { customRequests } from './custom-requests';
import { diagnostics } from './diagnostics';
import { diskChanges } from './disk-changes';
import type { Feature } from './feature';
import { folding } from './folding';
import { formatting } from './formatting';
import { hover } from './hover';
import { inlayHints } from './inlay-hints';
import { inlineValues } from './inline-values';
import { navigation } from './navigation';
import { refresh } from './refresh';
import { rename } from './rename';
import { semanticTokens } from './semantic-tokens';
import { signatureHelp } from './signature-help';
import { symbols } from './symbols';

export const FEATURES: readonly Feature[] = [
  diagnostics,
  diskChanges,
  refresh,
  hover,
  completion,
  signatureHelp,
  navigation,
  rename,
  symbols,
  folding,
  semanticTokens,
  formatting,
  callHierarchy,
  codeLens,
  inlayHints,
  inlineValues,
  codeActions,
  customRequests,
];
