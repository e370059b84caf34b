import { frontMatterValue } from './front-matter';

it.each([
  ['---\ndescription: Say hi: twice\n---\nbody', 'Say hi: twice'],
  ['\ufeff---\r\nDescription:\t"Say \\"hi\\"" \r\n---\r\n', 'Say "hi"'],
  ["---\ndescription: 'it''s'\n---", "it's"],
  ['---\ndescription: >-\n  one\n  two\nother: x\n---', 'one two'],
  ['---\ndescription:\n---', undefined],
  ['---\nother: x\n---\ndescription: in the body', undefined],
  ['---\ndescription: never closed', undefined],
  ['text\n---\ndescription: late\n---', undefined],
])('reads %j', (prompt, description) => {
  expect(frontMatterValue(prompt, 'description')).toBe(description);
});
