import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import * as vscode from 'vscode';
import { eventually } from '../eventually';
import { closeAll, expectCodes, languageServers, positionOf, replace, run, show, uriOf } from './workspace';

const bytesOf = (name) => readFileSync(uriOf(name).fsPath);

describe('editing', () => {
  afterEach(closeAll);

  it('reports a broken jump as it is typed, and the quick fix mends it', async () => {
    const document = await show('sums.asm');
    await expectCodes(document, ['unused-symbol']);
    await replace(document, 'jrz muldone', 'jrz mulbit');
    // What the analysis found stays while there is an error, so that it does not flicker.
    await expectCodes(document, ['jump-range', 'unused-symbol']);
    const [action] = await run(
      'vscode.executeCodeActionProvider',
      document.uri,
      vscode.languages.getDiagnostics(document.uri)[0].range,
    );
    await vscode.workspace.applyEdit(action.edit);
    await eventually(() =>
      assert.deepEqual(
        vscode.languages.getDiagnostics(document.uri).filter(({ severity }) => severity < 2),
        [],
      ),
    );
  });

  it('goes to a definition in an include, which then counts as ST6', async () => {
    const document = await show('parts.asm');
    await eventually(async () =>
      assert.equal(
        (await run('vscode.executeDefinitionProvider', document.uri, positionOf(document, 'count')))[0].uri.path,
        uriOf('NAMES.DEF').path,
      ),
    );
    await show('NAMES.DEF');
    await eventually(() => assert.equal(vscode.window.activeTextEditor.document.languageId, 'st6'));
  });

  for (const [name, shown] of [
    ['THERMO.ASM', '╔══'],
    ['unicode.asm', 'Température → 25 °C'],
    ['windows.asm', 'Temp'],
  ]) {
    it(`opens and saves ${name} without losing a byte`, async () => {
      const before = bytesOf(name);
      const document = await show(name);
      await eventually(() => assert.ok(document.getText().includes(shown), document.getText().slice(0, 60)));
      await eventually(() => assert.doesNotMatch(document.getText(), /\ufffd/));
      for (const [from, to] of [
        [';', ';x'],
        [';x', ';'],
      ]) {
        await replace(document, from, to);
        assert.ok(await document.save());
      }
      assert.deepEqual(bytesOf(name), before);
    });
  }

  it('keeps the accents of a closed include through a rename', async () => {
    const before = bytesOf('CLOSED.DEF').toString('latin1');
    const document = await show('renamed.asm');
    await vscode.workspace.applyEdit(
      await run('vscode.executeDocumentRenameProvider', document.uri, positionOf(document, 'total'), 'sum'),
    );
    await (await vscode.workspace.openTextDocument(uriOf('CLOSED.DEF'))).save();
    await document.save();
    assert.equal(bytesOf('CLOSED.DEF').toString('latin1'), before.replace('total', 'sum'));
  });

  it('follows the settings', async () => {
    const document = await show('sums.asm');
    const settings = vscode.workspace.getConfiguration('st6');
    await settings.update('diagnostics', { 'unused-symbol': 'off' });
    await expectCodes(document, []);
    await settings.update('diagnostics', undefined);
    await expectCodes(document, ['unused-symbol']);
  });

  it('builds THERMO.HEX with the Build command', async () => {
    const expected = bytesOf('THERMO.HEX');
    rmSync(uriOf('THERMO.HEX').fsPath);
    await show('THERMO.ASM');
    await run('st6.build');
    await eventually(() => assert.deepEqual(bytesOf('THERMO.HEX'), expected));
  });

  it("has a build task whose matcher finds a closed file's errors", async () => {
    const document = await show('parts.asm');
    const task = (await vscode.tasks.fetchTasks({ type: 'st6' })).find(
      ({ definition }) => definition.program === 'parts.asm',
    );
    assert.equal(task.group.id, vscode.TaskGroup.Build.id);
    assert.ok(task.execution instanceof vscode.CustomExecution);
    await vscode.workspace.fs.writeFile(uriOf('closed.asm'), Buffer.from('\tnop\n\tld 1,2\n'));
    await run('st6.build', uriOf('closed.asm'));
    await eventually(() =>
      assert.deepEqual(
        vscode.languages.getDiagnostics(uriOf('closed.asm')).map(({ code, range }) => [code, range.start.line]),
        [['bad-operands', 1]],
      ),
    );
    await expectCodes(document, []);
  });

  it('disassembles a HEX file into a new document', async () => {
    await run('st6.disassemble', uriOf('sums.hex'), 'st6220');
    const { document } = vscode.window.activeTextEditor;
    assert.deepEqual([document.languageId, document.getText().includes('.asciz "123456789"')], ['st6', true]);
    await eventually(async () => assert.equal((await run('vscode.executeCodeLensProvider', document.uri)).length, 6));
  });

  it('brings the server back when it is killed', async function () {
    if (process.platform === 'win32') this.skip();
    const document = await show('parts.asm');
    process.kill(languageServers()[0], 'SIGKILL');
    await replace(document, 'inc count', 'inc total');
    await expectCodes(document, ['undefined-symbol']);
  });
});
