import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import jest from 'eslint-plugin-jest';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const TESTS = ['**/*.spec.ts', 'apps/*/test/**'];

/** @param {string[]} extra tags that every project may import as well */
const boundaries = (extra) => [
  'error',
  {
    depConstraints: [
      { sourceTag: 'type:lib', onlyDependOnLibsWithTags: ['type:lib', ...extra] },
      { sourceTag: 'type:app', onlyDependOnLibsWithTags: ['type:lib', ...extra] },
      { sourceTag: 'type:launcher', onlyDependOnLibsWithTags: ['type:lib', 'type:app', ...extra] },
      { sourceTag: 'type:testing', onlyDependOnLibsWithTags: ['type:lib', 'type:testing'] },
      { sourceTag: 'type:tooling', onlyDependOnLibsWithTags: [] },
      { sourceTag: 'platform:any', onlyDependOnLibsWithTags: ['platform:any'] },
      { sourceTag: 'platform:node', onlyDependOnLibsWithTags: ['platform:node', 'platform:any'] },
      { sourceTag: 'platform:browser', onlyDependOnLibsWithTags: ['platform:browser', 'platform:any'] },
    ],
  },
];

export default defineConfig(
  globalIgnores(['dist', '.nx', '.data', 'coverage']),
  { linterOptions: { noInlineConfig: true } },
  js.configs.recommended,
  {
    plugins: { '@nx': nx },
    rules: { '@nx/enforce-module-boundaries': boundaries([]), eqeqeq: 'error' },
  },
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,mts,tsx}'],
    ignores: TESTS,
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
    },
  },
  {
    // The check of the layers passes over each library's index, so a cycle through one would go unseen.
    files: ['libs/*/src/**'],
    ignores: TESTS,
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex: '^\\.{1,2}(/\\.\\.)*(/index)?/?$' }] }] },
  },
  { files: ['**/*.tsx'], extends: [reactHooks.configs.flat.recommended] },
  {
    files: TESTS,
    extends: [ts.configs.recommended, jest.configs['flat/recommended']],
    rules: { '@nx/enforce-module-boundaries': boundaries(['type:testing']) },
  },
);
