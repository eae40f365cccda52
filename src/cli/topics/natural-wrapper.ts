import * as Flags from '@oclif/core/flags'
import type {InferredFlags} from '@oclif/core/interfaces'
import {dirname, join} from 'node:path'
import {IDL_FILE} from '../../core/formats/idl/reader'
import {UsageError} from '../../core/io/failure'
import {groupedBy} from '../../core/model/grouped'
import {OutputFiles} from '../../core/sources/output-files'
import type {Compression} from '../../core/stubs/measure'
import {wrapForNatural} from '../../core/stubs/natural-wrapper'
import {ErxCommand} from '../base-command'
import {inGroup} from '../flags'
import type {Outcome} from '../output/outcome'
import {argument} from '../positional-argument'
import {destinationFlags} from './destination'
import {generatorFlags, generatorOutcome} from './generators'

const UNUSED = {summary: 'Accepted, and not used: erx works on disk.', helpValue: 'TEXT'}

export const wrapperArgs = {
  idl: argument({description: 'IDL files, or folders of them.', required: true, multiple: true}),
}

export const wrapperFlags = {
  out: Flags.string({
    summary: 'Folder for the output; by default client or server beside the IDL file.',
    helpValue: 'DIR',
    aliases: ['folder'],
  }),
  ...destinationFlags,
  ...generatorFlags,
  force: Flags.boolean({summary: 'Replace a stub or data area that a person wrote or edited.', aliases: ['overwrite']}),
  ...inGroup('WORKBENCH', {
    operationtype: Flags.option({options: ['GET', 'SAVE'] as const})({
      summary: 'GET generates on disk. SAVE, on a Natural server, is refused.',
    }),
    environment: Flags.string(UNUSED),
    brokeruser: Flags.string(UNUSED),
    brokerpassword: Flags.string(UNUSED),
    rpcuser: Flags.string(UNUSED),
    rpcpassword: Flags.string(UNUSED),
  }),
}

type WrapperValues = Omit<InferredFlags<typeof wrapperFlags>, 'json'>

/** What `natural:client` and `natural:server` share. */
export abstract class WrapperCommand extends ErxCommand {
  protected async wrap(
    side: 'client' | 'server',
    flags: WrapperValues,
    compression: Compression = 1,
  ): Promise<Outcome> {
    if (flags.operationtype === 'SAVE')
      throw new UsageError(
        'SAVE generates on a Natural RPC server, which erx cannot reach',
        'Use GET, and upload the files.',
      )
    const {out, layout, 'target-library': targetLibrary, force, encoding} = flags
    const all = await this.files(this.operands, IDL_FILE, 'IDL file')
    const output = new OutputFiles(force)
    const byFolder = groupedBy(all, (file) => (out === undefined ? join(dirname(file), side) : this.path(out)))
    const diagnostics = [...byFolder].flatMap(([folder, files]) =>
      wrapForNatural({side, files, destination: {folder, layout, targetLibrary}, compression, force, encoding}, output),
    )
    const notices =
      flags.environment === undefined ? [] : [`Nothing was sent to ${flags.environment}: the objects are on disk only.`]
    return {...generatorOutcome(output, diagnostics), notices}
  }
}
