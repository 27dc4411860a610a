import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const LAYERS = ['schemas', 'runtime', 'compiler', 'targets', 'cli'];

/** The folders that each layer may import, besides itself: see docs/architecture.md. */
const MAY_IMPORT = {
  schemas: [],
  runtime: ['schemas'],
  compiler: ['schemas', 'runtime'],
  targets: ['schemas', 'runtime'],
};

function forbiddenLayers(layer) {
  const forbidden = LAYERS.filter((other) => other !== layer && !MAY_IMPORT[layer].includes(other));
  return {
    regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
    message: `${layer}/ may import only: ${MAY_IMPORT[layer].join(', ') || 'itself'}.`,
  };
}

const layerRules = Object.keys(MAY_IMPORT).map((layer) => ({
  files: [`${layer}/**/*.ts`],
  rules: {
    'no-restricted-imports': ['error', { patterns: [forbiddenLayers(layer)] }],
    'no-console': 'error',
    'no-restricted-properties': [
      'error',
      { object: 'process', property: 'exit', message: 'Only cli/ exits.' },
    ],
  },
}));

export default tseslint.config(
  { ignores: ['dist', 'out', 'test/**/fixtures'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['*.ts', ...LAYERS.map((layer) => `${layer}/**/*.ts`)],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['targets/report/assets/*.js'], languageOptions: { globals: globals.browser } },
  ...layerRules,
  {
    files: ['runtime/evaluator/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            forbiddenLayers('runtime'),
            { regex: '^[^.]', message: "The evaluator's core has no dependency and no Node API." },
          ],
        },
      ],
    },
  },
);
