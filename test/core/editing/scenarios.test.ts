import { expect, it } from 'vitest';
import { scenarioLine, scenarioNames } from '../../../core/editing/scenarios';
import { analyse, withVectors } from '../../support/programs';

it.each([
  ['; Title\r\n  ; More\r\n\t.ifc df X\r\n', 2, '\r\n'],
  ['\tnop\n; Later\n', 0, '\n'],
])('a scenario goes below the heading of %j', (source, line, end) =>
  expect(scenarioLine(source, 's.json')).toEqual({ line, text: `; @scenario s.json${end}` }),
);

it('a name that the source has already is passed over', () => {
  const [first, second] = scenarioNames('; @scenario MAIN-2.stimulus.json', 'main');
  expect([first, second]).toEqual(['main.stimulus.json', 'main-3.stimulus.json']);
});

it.each(['a @test b', '"é".json x'])('the name made of %s is read back as it is', (stem) => {
  const [name] = scenarioNames('', stem);
  const { annotations } = analyse(Buffer.from(scenarioLine('', name).text + withVectors('jp start'))).analysis;
  expect(annotations.scenarios.map((scenario) => scenario.name)).toEqual([name]);
});
