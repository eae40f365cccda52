import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {DeployCommand, targetFlags} from '../../cli/topics/deploy'
import {mappingTable} from '../../cli/topics/mapping-table'
import {factsOf} from '../../core/formats/svm/record'
import {inNameOrder} from '../../core/mappings/plan'
import {unfinishedNotice} from '../../core/mappings/recovery'
import {counted} from '../../core/model/wording'

export default class List extends DeployCommand {
  static override summary = 'List the mappings that are deployed.'
  static override examples = ['erx deploy list --environment test']
  static override flags = targetFlags

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {flags} = await this.parse(List)
    return this.withTarget(flags, terminal, async ({name, container}) => {
      const records = inNameOrder(await container.read())
      const recovery = await container.interrupted(records)
      const mappings = records
        .filter(({library}) => library)
        .map((record) => ({...factsOf(record), file: record.file, fault: record.fault}))
      const damaged = records.flatMap(({library, program, file, fault}) =>
        fault ? `Damaged: ${file ?? `${library}/${program}`}: ${fault}.` : [],
      )
      return {
        json: {environment: name, mappings},
        text: () => mappingTable(mappings),
        notices: [
          ...damaged,
          ...(recovery ? [unfinishedNotice(recovery)] : []),
          `${counted(mappings.length, 'mapping')} in ${name}.`,
        ],
      }
    })
  }
}
