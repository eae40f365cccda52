import {type Diagnostic, type Position, errorAt} from '../../model/diagnostic'

/** The rules of the IDL language, each with the code that the vendor's parser has for it. */
const ENTIREX_CODES = {
  'idl-syntax': '20010001',
  'idl-type': '20010002',
  'idl-recursive-struct': '20010003',
  'idl-length-not-allowed': '20010004',
  'idl-length-missing': '20010005',
  'idl-string-expected': '20010006',
  'idl-string-unclosed': '20010007',
  'idl-no-library': '20010020',
  'idl-only-ims': '20010021',
  'idl-empty-library': '20010022',
  'idl-duplicate-library': '20010023',
  'idl-no-parameters': '20010024',
  'idl-duplicate-program': '20010025',
  'idl-unknown-struct': '20010026',
  'idl-duplicate-struct': '20010027',
  'idl-array': undefined,
  'idl-level': undefined,
  'idl-empty-group': undefined,
  'idl-name': undefined,
  'limit-exceeded': undefined,
  'text-encoding': undefined,
} as const

export type IdlRule = keyof typeof ENTIREX_CODES

export function idlFault(at: Position | string, rule: IdlRule, message: string, hint?: string): Diagnostic {
  return errorAt(at, rule, message, {hint, entirexCode: ENTIREX_CODES[rule]})
}
