import { hasAttribute, sees, useWorkbench } from './session';

describe('firmware tests', () => {
  const session = useWorkbench();

  it('show as passed and failed in the Test Explorer', async () => {
    const { ui } = session;
    await ui.openFile('checks.asm');
    await ui.editor.locator('.testing-run-glyph').first().waitFor();
    await ui.command('Testing: Focus on Test Explorer View');
    await ui.command('Test: Run All Tests');
    await hasAttribute(ui.row('checks.asm'), 'aria-label', /Failed/);
    await ui.row('checks.asm').locator('.monaco-tl-twistie').click();
    await hasAttribute(ui.row('two is three'), 'aria-label', /Failed/);
    await hasAttribute(ui.row('two is two'), 'aria-label', /Passed/);
    await sees(ui.row('two is two'), /8 cycles/);
    await sees(ui.editor, /a == 3, with a = 02h \(2\)/);
  });

  it('show line and branch coverage', async () => {
    const { ui, page } = session;
    await ui.command('Test: Run All Tests with Coverage');
    await page.locator('.test-coverage-list-item', { hasText: 'checks.asm' }).click();
    await ui.editor.locator('.coverage-deco-gutter.coverage-deco-hit').first().waitFor();
    await ui.editor.locator('.coverage-deco-gutter.coverage-deco-miss').first().waitFor();
  });

  it('can be debugged, and stop at a failed assertion', async () => {
    const { ui, page } = session;
    await ui.goTo(9);
    await ui.command('Test: Debug Test at Cursor');
    await sees(page.locator('.exception-widget'), /Assertion failed: a == 3/);
    await session.shoot('assertion');
    await ui.toolbar('Continue');
    await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
  });
});
