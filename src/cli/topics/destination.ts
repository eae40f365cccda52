import * as Flags from '@oclif/core/flags'
import {LAYOUTS, parseLibraryName} from '../../core/stubs/target-library'
import {parsedFlag} from '../flags'

/** How generated Natural objects are laid out below --out. */
export const destinationFlags = {
  'target-library': parsedFlag(parseLibraryName)({
    summary: 'Write all objects into this library.',
    helpValue: 'LIBRARY',
  }),
  layout: Flags.option({options: LAYOUTS})({
    summary: 'flat writes LIBRARY/NAME.NSN; project writes the folders of a NaturalONE project.',
    default: 'flat',
  }),
}
