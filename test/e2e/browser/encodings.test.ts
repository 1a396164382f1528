import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import iconv from 'iconv-lite';
import { eventually } from '../eventually';
import { sees, useWorkbench } from './session';

function filesOf(session) {
  const at = (name) => path.join(session.folder, name);
  return {
    write: (name, bytes) => writeFileSync(at(name), bytes),
    read: (name) => readFileSync(at(name)),
    holds: (name, bytes) =>
      eventually(() => assert.equal(readFileSync(at(name)).toString('latin1'), bytes.toString('latin1'))),
    async typeAtStart(text) {
      await session.ui.goTo(1);
      await session.page.keyboard.insertText(text);
    },
    save: () => session.ui.command('File: Save'),
  };
}

describe('Replace in Files, in a folder where nothing has started the extension', () => {
  const session = useWorkbench();
  const { write, read, holds } = filesOf(session);
  const source = (name) => iconv.encode(`; ╔═╗ Zähler für die Größe\r\n${name}\tnop\r\n`, 'cp437');
  // No workspaceContains pattern finds this spelling, just as none finds a file in time in a huge folder.
  const names = ['a.aSM', 'b.aSM', 'c.aSM'].map((name) => `old/${name}`);
  const doubtful = iconv.encode('\t.ascii "Bär1","Bür1"\r\n', 'cp437');
  const lookAlike = (name) => iconv.encode(`${name}\r\n\t.ascii "Bär","Bür"\r\n`, 'cp437');

  async function replaceAll(search, replacement, results) {
    const { page } = session;
    await page
      .getByPlaceholder(/^Replace/)
      .first()
      .fill(replacement);
    await page
      .getByPlaceholder(/^Search/)
      .first()
      .fill(search);
    await page.keyboard.press('Enter');
    await sees(page.locator('.search-view .messages'), results);
    await page.locator('.search-view [aria-label^="Replace All"]').first().click();
    await page.locator('.monaco-dialog-box').getByRole('button', { name: 'Replace' }).click();
  }

  before(async () => {
    const { page, workbench, folder } = session;
    mkdirSync(path.join(folder, 'old'));
    for (const name of names) write(name, source('oldname'));
    write('old/doubtful.aSM', doubtful);
    write('old/alike.aSM', lookAlike('before'));
    await page.goto(workbench.url(path.join(folder, 'old')));
    await page.locator('.explorer-folders-view').waitFor({ timeout: 90_000 });
  });

  it('keeps the accents of closed files', async () => {
    await session.ui.command('Search: Replace in Files');
    await replaceAll('oldname', 'newname', /3 results in 3 files/);
    for (const name of names) await holds(name, source('newname'));
  });

  it('keeps the old file, and says so, where it cannot tell which accent is which', async () => {
    await replaceAll('r1', 'r2', /2 results in 1 file/);
    await sees(session.page.locator('.notification-toast'), /doubtful\.aSM was saved/);
    assert.deepEqual(read('old/doubtful.aSM.orig'), doubtful);
  });

  it('puts the accents back, and keeps the old file too, where strings could have been swapped unseen', async () => {
    await replaceAll('before', 'after', /1 result in 1 file/);
    await sees(session.page.locator('.notification-toast'), /alike\.aSM was saved.*check those in its strings/);
    await holds('old/alike.aSM', lookAlike('after'));
    assert.deepEqual(read('old/alike.aSM.orig'), lookAlike('before'));
  });
});

describe('encodings', () => {
  const session = useWorkbench();
  const { write, read, holds, typeAtStart, save } = filesOf(session);

  it('saves whatever is typed into an ASCII file', async () => {
    const [before, typed] = [read('blink.asm'), '; opóźnienie – € задержка\n'];
    await session.ui.openFile('blink.asm');
    await session.ui.status('ST6210').waitFor();
    await typeAtStart(typed);
    await save();
    await holds('blink.asm', Buffer.concat([Buffer.from(typed), before]));
  });

  for (const [encoding, comment, padding = ''] of [
    ['windows1252', 'délai après le départ'],
    ['cp850', 'la velocità è più alta'],
    ['cp852', 'opóźnienie pętli'],
    ['windows1253', 'καθυστέρηση βρόχου'],
    ['cp737', 'καθυστέρηση βρόχου'],
    ['utf8', 'délai', `; ${'-'.repeat(70)}\n`.repeat(1000)],
  ]) {
    it(`shows a file in ${encoding}, and keeps its bytes`, async () => {
      const [name, text] = [`a-${encoding}.asm`, `${padding}\tnop\t; ${comment}\n`];
      write(name, iconv.encode(text, encoding));
      await session.ui.openFile(name);
      if (padding) await session.ui.goTo(1001);
      await sees(session.ui.editor.locator('.view-line'), new RegExp(comment));
      await typeAtStart(`; ${comment}\n`);
      await save();
      await holds(name, iconv.encode(`; ${comment}\n${text}`, encoding));
    });
  }

  it('tells of a character that a DOS file lacks, and converts it with one click', async () => {
    const { ui, page, shoot } = session;
    const before = iconv.encode('; Größe\n\t.ascii "°C"\n', 'cp437');
    write('a-dos.asm', before);
    await ui.openFile('a-dos.asm');
    await sees(ui.editor.locator('.view-line'), /Größe/);
    await typeAtStart('; 5 €\n');
    await sees(page.locator('.notification-toast'), /lacks '€'/);
    await shoot('a character that the code page lacks');
    assert.deepEqual(read('a-dos.asm'), before);
    await page.getByRole('button', { name: 'Convert to UTF-8' }).click();
    const converted = '; 5 €\n; Größe\n\t.ascii "\\xF8C"\n';
    await holds('a-dos.asm', Buffer.from(converted));
    await ui.status('UTF-8').waitFor();
    await typeAtStart('; ź\n');
    await save();
    await holds('a-dos.asm', Buffer.from(`; ź\n${converted}`));
  });

  it('leaves an encoding that the user picks', async () => {
    const { ui, page } = session;
    write('a-picked.asm', '; délai\n');
    await ui.openFile('a-picked.asm');
    await sees(ui.editor.locator('.view-line'), /délai/);
    await ui.status('UTF-8').click();
    await ui.pick('Reopen with Encoding');
    await ui.pick('Windows 1252');
    await page.waitForTimeout(1000);
    await sees(ui.editor.locator('.view-line'), /dÃ©lai/);
  });
});

describe("the user's own encoding", () => {
  const session = useWorkbench({ 'files.encoding': 'windows1250' });
  const { read, holds, typeAtStart, save } = filesOf(session);

  it('is that of an ASCII file', async () => {
    const [before, typed] = [read('blink.asm'), '; opóźnienie\n'];
    await session.ui.openFile('blink.asm');
    await session.ui.status('ST6210').waitFor();
    await typeAtStart(typed);
    await save();
    await holds('blink.asm', Buffer.concat([iconv.encode(typed, 'windows1250'), before]));
  });
});
