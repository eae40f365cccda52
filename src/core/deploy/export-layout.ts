import type {Layout} from '../mappings/layouts'
import type {EnvironmentOf} from './environment'
import {inKeyOrder} from './zos/key-order'
import {loadJob} from './zos/load-job'
import {unsealedLoadJob} from './zos/unsealed-load-job'

const EXPORT_FILE = 'container.svm'

export function exportLayout(environment: EnvironmentOf<'export'>): Layout {
  return {
    flat: true,
    nested: false,
    // The operator's transfer is set up once, and must not depend on how a workspace was checked out.
    lineEnd: '\n',
    isRecordFile: (name) => name === EXPORT_FILE,
    fileOf: () => EXPORT_FILE,
    arrange: (records) => inKeyOrder(records, environment.codepage),
    companions: (records) => ({'load.jcl': loadJob(environment, EXPORT_FILE, records)}),
    unsealedCompanions: (records) => ({'load.jcl': unsealedLoadJob(environment, EXPORT_FILE, records)}),
  }
}
