import {XmlElement, XmlError, parseXml} from '@rgrove/parse-xml'
import {Failure} from '../../io/failure'
import {readSource} from '../../io/source-file'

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
  try {
    return parseXml(text, {ignoreUndefinedEntities: true}).root ?? undefined
  } catch (error) {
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

function children(element: XmlElement | undefined, name: string): XmlElement[] {
  return (element?.children ?? []).filter(
    (child): child is XmlElement => child instanceof XmlElement && child.name === name,
  )
}

function textOf(element: XmlElement | undefined, name: string): string {
  return children(element, name)[0]?.text.trim().toUpperCase() ?? ''
}
