import {XmlElement, XmlError, parseXml} from '@rgrove/parse-xml'
import {Failure} from '../../io/failure'
import {MAX_LEVELS} from '../../io/limits'
import {readSource} from '../../io/source-file'
import {isDeeperThan} from '../../model/nesting'

/** What erx takes from a NaturalONE project's `.natural` file. */
export interface ProjectSettings {
  readonly decimalMark: string
  /** In search order, without the closing SYSTEM. */
  steplibsOf(library: string): readonly string[]
}

export const DEFAULT_SETTINGS: ProjectSettings = {decimalMark: '.', steplibsOf: () => []}

export function readProjectSettings(file: string): ProjectSettings {
  const text = readSource(file).text.trimEnd()
  if (text === '') return DEFAULT_SETTINGS
  const properties = rootOf(text, file)
  const [parser] = children(properties, 'ParserProperties')
  const [environment] = children(properties, 'EnvironmentProperties')
  const perLibrary = children(children(environment, 'LibrariesSteplibs')[0], 'LibrarySteplib')
  return {
    decimalMark: textOf(parser, 'DecimalCharacter') === ',' ? ',' : '.',
    steplibsOf(library) {
      const own = perLibrary.find((entry) => textOf(entry, 'LibrarySteplibName') === library)
      return own ? steplibsIn(own, 'LibrarySteplib') : steplibsIn(environment, 'Steplib')
    },
  }
}

function rootOf(text: string, file: string): XmlElement | undefined {
  const tooDeep = (): Failure =>
    new Failure('natural-project', `the project settings are nested more than ${MAX_LEVELS} levels deep`, {file})
  try {
    const root = parseXml(text, {ignoreUndefinedEntities: true}).root ?? undefined
    if (root && isDeeperThan(MAX_LEVELS, root, elementsIn)) throw tooDeep()
    return root
  } catch (error) {
    // The parser recurses, and has no limit of its own.
    if (error instanceof RangeError) throw tooDeep()
    if (!(error instanceof XmlError)) throw error
    const cause = error.message.replace(/ \(line .*/s, '')
    throw new Failure('natural-project', `the project settings are not well-formed XML: ${cause}`, {
      file,
      line: error.line,
    })
  }
}

/** The extensions read `2;BASE[-1,-1];UTIL[-1,-1];`. */
function steplibsIn(element: XmlElement | undefined, prefix: string): string[] {
  const extensions = textOf(element, `${prefix}Extensions`).split(';').slice(1)
  return [...extensions, textOf(element, `${prefix}NSV`)]
    .map((entry) => entry.replace(/\[.*/s, '').trim())
    .filter(Boolean)
}

function elementsIn(element: XmlElement | undefined): XmlElement[] {
  return (element?.children ?? []).filter((child) => child instanceof XmlElement)
}

function children(element: XmlElement | undefined, name: string): XmlElement[] {
  return elementsIn(element).filter((child) => child.name === name)
}

function textOf(element: XmlElement | undefined, name: string): string {
  return children(element, name)[0]?.text.trim().toUpperCase() ?? ''
}
