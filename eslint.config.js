import js from '@eslint/js';
import globals from 'globals';

export default [
  js.configs.recommended,
  {rules: {eqeqeq: 'error', 'prefer-const': 'error'}},
  {files: ['examples/**', 'tests/**'], languageOptions: {globals: globals.node}},
  {files: ['view/**', 'tests/**'], languageOptions: {globals: globals.browser}},
  {
    // Users' text must stay text.
    files: ['view/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({property})),
      ],
    },
  },
];
