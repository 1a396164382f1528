import { writeFileSync } from 'node:fs';
import { runScript } from '../run-script';
import { GENERATED_PAGES, regenerate } from './pages';

runScript(async () => {
  for (const page of GENERATED_PAGES) writeFileSync(page, await regenerate(page));
});
