import { CodeLensRefreshRequest } from 'vscode-languageserver/node';
import { PROGRAMS_CHANGED } from '../protocol';
import { member } from '../workspace/settings';
import type { Feature } from './feature';

const QUIET_MS = 300;

/**
 * Asks the client to refresh lenses, hints and colours. It cannot know that an edit in one file, or a setting, changes
 * other documents.
 */
export const refresh: Feature = ({ connection, workspace, client }) => {
  let timer: NodeJS.Timeout | undefined;
  let stale = false;
  const askForRefresh = (): void => {
    const offered = client.workspace;
    const requests = [
      stale && offered?.codeLens?.refreshSupport && connection.sendRequest(CodeLensRefreshRequest.type),
      stale && offered?.inlayHint?.refreshSupport && connection.languages.inlayHint.refresh(),
      stale && offered?.semanticTokens?.refreshSupport && connection.languages.semanticTokens.refresh(),
      member(client.experimental, 'st6') && connection.sendNotification(PROGRAMS_CHANGED),
    ];
    stale = false;
    void Promise.allSettled(requests);
  };
  workspace.changed.event((what) => (stale ||= what === 'world' || workspace.files.buffers.size > 1));
  workspace.checked.event(() => {
    clearTimeout(timer);
    timer = setTimeout(askForRefresh, QUIET_MS).unref();
  });
  return {};
};
