import {dirname, join, resolve, sep} from 'node:path'
import type {Encoding} from '../../io/encoding'
import {collectFiles, displayPath, filesBelow, isFolder, safeFileName, statOf} from '../../io/find-files'
import {readSource} from '../../io/source-file'
import {type Diagnostic, diagnosticsOf, errorAt} from '../../model/diagnostic'
import {type Placement, placementOf, projectAround} from './layout'
import {NATURAL_FILE, type NaturalLibrary, type ObjectType} from './object'
import {ObjectFile} from './object-file'
import {DEFAULT_SETTINGS, type ProjectSettings, readProjectSettings} from './project-settings'
import {TRANSFER_FILE, isTransferFile, readTransferFile} from './transfer-file'

export const NATURAL_INPUT = new RegExp(`${NATURAL_FILE.source}|${TRANSFER_FILE.source}`, 'i')

/** The libraries under the paths that a user named, and those around them that a lookup turns out to need. */
export class NaturalTree {
  /** Faults of files that belong to no one object. */
  readonly diagnostics: Diagnostic[] = []
  private readonly byFolder = new Map<string, NaturalLibrary>()
  private readonly placements = new Map<string, Placement>()
  private readonly settings = new Map<string, ProjectSettings>()
  private readonly folders = new Map<string, {absolute: string; names: Set<string>}>()
  private readonly explored = new Set<string>()

  private constructor(private readonly encoding?: Encoding) {}

  /** All the Natural sources under these files and folders. Loose files take `library` as theirs. */
  static of(
    paths: readonly string[],
    encoding?: Encoding,
    library?: string,
    files = collectFiles(paths, NATURAL_INPUT, 'Natural source'),
  ): NaturalTree {
    const tree = new NaturalTree(encoding)
    if (library)
      tree.nameLooseFiles(
        files,
        paths.map((path) => (isFolder(path) ? path : dirname(path))),
        library.toUpperCase(),
      )
    tree.add(files, true)
    for (const path of paths) tree.explored.add(resolve(path))
    return tree
  }

  get libraries(): NaturalLibrary[] {
    return [...this.byFolder.values()]
  }

  /** Gives the loose files in `folders` the library name that they lack, unless a library has it already. */
  private nameLooseFiles(files: readonly string[], folders: readonly string[], name: string): void {
    const placements = [...new Set(files.map(dirname))].map((folder) => this.placement(resolve(folder)))
    if (placements.some((placement) => placement.name === name)) return
    const loose = placements.filter(
      (placement) => placement.loose && folders.some((folder) => resolve(folder) === placement.folder),
    )
    const [first] = loose
    if (first) for (const {folder} of loose) this.placements.set(folder, {...first, name: safeFileName(name)})
  }

  add(files: readonly string[], selected: boolean): void {
    for (const path of files) {
      const cut = Math.max(path.lastIndexOf('/'), path.lastIndexOf(sep)) + 1
      const fileName = path.slice(cut)
      const {absolute, names} = this.folder(path.slice(0, cut))
      if (names.has(fileName)) continue
      names.add(fileName)
      const type = NATURAL_FILE.exec(fileName)?.[1]?.toUpperCase() as ObjectType | undefined
      if (type) {
        const library = this.library(this.placement(absolute))
        library.objects.push(
          new ObjectFile(fileName.slice(0, -4).toUpperCase(), type, path, library, selected, this.encoding),
        )
      } else if (selected) this.addTransferFile(path)
    }
  }

  /** Takes in the rest of a library's own folder and project, and the sibling folders of its steplibs. */
  explore(library: NaturalLibrary, steplibs: readonly string[]): void {
    const siblings = steplibs.map((name) => join(dirname(library.folder), safeFileName(name)))
    const project = projectAround(library.folder)
    for (const folder of project ? [project] : [library.folder, ...siblings]) {
      if (this.explored.has(folder)) continue
      this.explored.add(folder)
      if (isFolder(folder)) this.add(filesBelow(displayPath(folder), NATURAL_FILE), false)
    }
  }

  /** One entry a folder, however its path is spelled, with the names of the files already added. */
  private folder(path: string): {absolute: string; names: Set<string>} {
    let folder = this.folders.get(path)
    if (!folder) {
      const absolute = resolve(path)
      folder = this.folders.get(absolute) ?? {absolute, names: new Set()}
      this.folders.set(path, folder).set(absolute, folder)
    }
    return folder
  }

  private placement(absolute: string): Placement {
    let placement = this.placements.get(absolute)
    if (!placement) this.placements.set(absolute, (placement = placementOf(absolute)))
    return placement
  }

  private library({name, folder, project}: Placement): NaturalLibrary {
    let library = this.byFolder.get(folder)
    if (!library) {
      library = {name, folder, home: project ?? dirname(folder), settings: () => this.settingsOf(project), objects: []}
      this.byFolder.set(folder, library)
    }
    return library
  }

  private settingsOf(project?: string): ProjectSettings {
    if (!project) return DEFAULT_SETTINGS
    let settings = this.settings.get(project)
    if (!settings) {
      const file = displayPath(join(project, '.natural'))
      try {
        settings = statOf(file)?.isFile() ? readProjectSettings(file) : DEFAULT_SETTINGS
      } catch (error) {
        this.diagnostics.push(...diagnosticsOf(error, file))
      }
      this.settings.set(project, (settings ??= DEFAULT_SETTINGS))
    }
    return settings
  }

  private addTransferFile(path: string): void {
    try {
      const file = readSource(path, this.encoding)
      if (!isTransferFile(file)) {
        const hint =
          'Natural sources end in .NSN, .NSA and the like, IDL files in .idl, and a transfer file starts with *H**.'
        this.diagnostics.push(errorAt(path, 'unknown-file-type', 'the kind of this file is not known', {hint}))
        return
      }
      for (const {library: libraryName, name, type, source} of readTransferFile(file)) {
        const safeName = safeFileName(libraryName)
        const library = this.library({name: safeName, folder: join(resolve(path), safeName), loose: false})
        library.objects.push({name, type, path, library, selected: true, load: () => source, loadHead: () => source})
      }
    } catch (error) {
      this.diagnostics.push(...diagnosticsOf(error, path))
    }
  }
}
