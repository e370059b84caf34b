import { REPO_ROOT } from '@codex-fleet/testing';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const NOT_SOURCE = /^(node_modules|dist|coverage|\.git|\.nx|\.data)$/;

const entriesOf = (folder) =>
  readdirSync(join(REPO_ROOT, folder), { withFileTypes: true }).filter(({ name }) => !NOT_SOURCE.test(name));

const pathsUnder = (folder) =>
  entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? [path, ...pathsUnder(path)] : [path];
  });

const paths = pathsUnder('.');
const pages = paths.filter((path) => path.endsWith('.md'));

const read = (page) => readFileSync(join(REPO_ROOT, page), 'utf8');
const proseOf = (page) => read(page).replace(/^ *```[^]*?^ *```/gm, '');
const matchesOf = (text, pattern) => [...text.matchAll(pattern)].map(([, match]) => match);

/** What `find` reports in any page, each after the page's name. */
const inAnyPage = (find) => pages.flatMap((page) => find(page).map((found) => `${page}: ${found}`));

/** As GitHub makes them from headings. */
const anchorsOf = (page) =>
  matchesOf(proseOf(page), /^#+ (.+)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

/** Each relative link, with its target as a path from the root. */
const linksOf = (page) =>
  matchesOf(proseOf(page), /\]\((?!\w+:)([^)\s]+)\)/g).map((link) => {
    const [file, anchor] = link.split('#');
    return { link, anchor, target: file ? join(dirname(page), file).replace(/\/$/, '') : page };
  });

it('has no link to a file or a heading that does not exist', () => {
  const isBroken = ({ target, anchor }) => !paths.includes(target) || (anchor && !anchorsOf(target).includes(anchor));
  const brokenLinksOf = (page) => linksOf(page).filter(isBroken);
  expect(inAnyPage((page) => brokenLinksOf(page).map(({ link }) => link))).toEqual([]);
});

it('lists every page of the manual in its index', () => {
  const listed = ['docs/README.md', ...linksOf('docs/README.md').map(({ target }) => target)];
  expect(pages.filter((page) => page.startsWith('docs/') && !listed.includes(page))).toEqual([]);
});

it('names no source file or folder that does not exist', () => {
  const isSource = (span) =>
    /^(apps|bin|docker|docs|e2e|libs|migrations|tools|\.ci|platform|modules|commands)\/|\.(tsx?|mjs)$/.test(span);
  // A page may leave out the start of a path, and write `*` or `VERSION` for a part that varies.
  const exists = (span) => {
    const pattern = span
      .replace(/\/$/, '')
      .replaceAll('.', '\\.')
      .replace(/\*|VERSION/g, '[^/]+');
    return paths.some((path) => new RegExp(`(^|/)${pattern}$`).test(path));
  };
  const wordsInCodeOf = (page) => matchesOf(proseOf(page), /`([^`]+)`/g).flatMap((span) => span.split(/\s/));
  expect(inAnyPage((page) => wordsInCodeOf(page).filter((word) => isSource(word) && !exists(word)))).toEqual([]);
});

describe("the architecture page's tree", () => {
  const [tree] = matchesOf(read('docs/about/architecture.md'), /^```text\n([^]*?)^```/gm);
  const parents = [];
  const drawn = [...tree.matchAll(/^( *)(\S+)\//gm)].map(([, indent, name]) => {
    parents.splice(indent.length / 2, Infinity, name);
    return parents.join('/');
  });

  it('has only folders that exist', () => {
    expect(drawn.filter((folder) => !paths.includes(folder))).toEqual([]);
  });

  it.each([
    ...['', '/platform', '/modules', '/commands'].map((layer) => `apps/api/src${layer}`),
    ...['', '/platform', '/modules'].map((layer) => `apps/gateway/src${layer}`),
    'apps/cdx/src',
    'libs',
  ])('has every folder of %s', (parent) => {
    const folders = entriesOf(parent).flatMap((entry) => (entry.isDirectory() ? join(parent, entry.name) : []));
    expect(folders.filter((folder) => !drawn.includes(folder))).toEqual([]);
  });
});
