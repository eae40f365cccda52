import type {Parameter} from '../../model/interface'
import {UniqueNames} from '../../model/unique-names'
import {parameterLines} from './writer'

const MAX_NAME_LENGTH = 32

/** A level-1 parameter as Natural source. */
export interface WrittenParameter {
  readonly name: string
  /** At every depth. */
  readonly memberNames: readonly string[]
  /** As a CALLNAT passes it. */
  readonly operand: string
  readonly text: string
}

/**
 * Writes parameters under legal names. A level-1 name occurs once in all, so that a statement can use it, and any other
 * once in its level-1 group.
 */
export class ParameterClauses {
  /** The groups of a data area are met again in every subprogram that uses it. */
  private readonly groups = new WeakMap<Parameter, WrittenParameter>()

  constructor(
    private readonly language: 'natural' | 'idl',
    private readonly decimalMark: string,
  ) {}

  write(parameters: readonly Parameter[]): WrittenParameter[] {
    const topNames = new UniqueNames(MAX_NAME_LENGTH, '-')
    const names = parameters.map(({name}) => topNames.claim(this.legal(name)))
    return parameters.map((parameter, index) => {
      const name = names[index] ?? ''
      if (parameter.type) return this.written(parameter, name)
      let alone = this.groups.get(parameter)
      if (!alone) this.groups.set(parameter, (alone = this.written(parameter, name)))
      const fits = alone.name === name && !alone.memberNames.some((member) => topNames.has(member))
      return fits ? alone : this.written(parameter, name, topNames)
    })
  }

  private written(parameter: Parameter, name: string, topNames?: UniqueNames): WrittenParameter {
    const memberNames: string[] = []
    let unique: UniqueNames | undefined
    const renamed = (member: Parameter): Parameter => {
      const legal = (unique ??= new UniqueNames(MAX_NAME_LENGTH, '-', topNames)).claim(this.legal(member.name))
      memberNames.push(legal)
      return {...member, name: legal, members: member.members.map(renamed)}
    }
    const named =
      name === parameter.name && parameter.type
        ? parameter
        : {...parameter, name, members: parameter.members.map(renamed)}
    const indexes = parameter.dimensions.map(() => '*').join(',')
    return {
      name,
      memberNames,
      operand: indexes ? `${name}(${indexes})` : name,
      text: parameterLines([named], this.decimalMark).join('\n'),
    }
  }

  /** A `#` keeps a name from another language clear of Natural's reserved words. */
  private legal(name: string): string {
    if (this.language === 'natural') return name.replace(/[a-z]+/g, (letters) => letters.toUpperCase())
    const upper = name.toUpperCase().replace(/[^A-Z0-9#$@_-]/g, '_')
    return upper.startsWith('#') ? upper : `#${upper}`
  }
}
