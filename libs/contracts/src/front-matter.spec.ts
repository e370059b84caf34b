import { frontMatterValue, withoutFrontMatter } from './front-matter';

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

it.each([
  ['---\ndescription: >\n  a\nargument-hint: [b]\n---\nBody', 'Body'],
  ['---\rdescription: a\r---\rOne\rTwo', 'One\nTwo'],
  ['---\nNever touch prod.\n---\nBody', '---\nNever touch prod.\n---\nBody'],
  ['---\nNote: never touch prod.\n---\nBody', '---\nNote: never touch prod.\n---\nBody'],
  ['---\n# A heading\n---\nBody', '---\n# A heading\n---\nBody'],
])('takes the front matter, and nothing else, off %j', (prompt, body) => {
  expect(withoutFrontMatter(prompt)).toBe(body);
});
