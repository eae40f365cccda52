import type {Plan} from '../../core/deploy/deployment'
import type {Workspace} from '../../core/deploy/workspace'
import {programId} from '../../core/formats/svm/record'
import type {Change} from '../../core/mappings/container'
import {nameOf} from '../../core/mappings/plan'
import {type Diagnostic, warningAt} from '../../core/model/diagnostic'
import type {Line} from '../output/terminal'

/** A mapping that a plan takes away, with the file that a CI system should show it at. */
interface Removal {
  readonly message: string
  readonly file: string
}

/** Without a workspace, the plan is a rollback's. */
export function removalWarnings(plan: Plan, workspace?: Workspace): Line[] {
  return removalsIn(plan, workspace).map(({message}) => ({text: `WARNING: ${message}.`, tone: 'red'}))
}

export function removalDiagnostics(plan: Plan, workspace: Workspace): Diagnostic[] {
  return removalsIn(plan, workspace).map(({file, message}) => warningAt(file, 'mapping-undeployed', message))
}

function removalsIn({recovery, changes}: Plan, workspace?: Workspace): Removal[] {
  const isRemoval = ({action}: Change): boolean => action === 'remove'
  const units = workspace?.units ?? []
  const added = new Set(changes.filter(({action}) => action === 'add').map(nameOf))
  const removal = (change: Change, cause: string, file = units[0]?.path ?? ''): Removal => ({
    message: `the plan UNDEPLOYS ${nameOf(change)}, because ${cause}`,
    file,
  })
  return [
    ...(recovery?.changes ?? [])
      .filter(isRemoval)
      .map((change) =>
        removal(
          change,
          `it finishes an interrupted deployment${added.has(nameOf(change)) ? ', and then adds it again' : ''}`,
        ),
      ),
    ...changes.filter(isRemoval).map((change) => {
      if (!workspace) return removal(change, 'the deployment that it undoes added it')
      const unit = units.find(({programs}) => programs.has(programId(change.library, change.program)))
      if (!unit) return removal(change, 'its IDL file no longer has the program')
      return removal(
        change,
        unit.mappingPath ? `${unit.mappingPath} no longer has its record` : `${unit.path} has no .svm file`,
        unit.path,
      )
    }),
  ]
}
