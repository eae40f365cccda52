import {basename, dirname, join, resolve, sep} from 'node:path'
import type {Encoding} from '../../io/encoding'
import {displayPath, filesBelow, isFolder, safeFileName, statOf} from '../../io/find-files'
import {readSource} from '../../io/source-file'
import {type Diagnostic, diagnosticsOf, errorAt} from '../../model/diagnostic'
import {append} from '../../model/lists'
import {type Placement, placementOf, projectAround} from './layout'
import {NATURAL_FILE, type NaturalLibrary, type ObjectType} from './object'
import {ObjectFile} from './object-file'
import {DEFAULT_SETTINGS, type ProjectSettings, readProjectSettings} from './project-settings'
import {looksLikeNatural, typeByContent} from './source-kind'
import {isTransferFile, readTransferFile} from './transfer-file'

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

  /** `files` are the sources under `paths`. Loose ones take `library` as theirs. */
  static of(paths: readonly string[], files: readonly string[], encoding?: Encoding, library?: string): NaturalTree {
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
    let last: {prefix: string; absolute: string; names: Set<string>; library?: NaturalLibrary} | undefined
    for (const path of files) {
      const cut = (sep === '/' ? path.lastIndexOf('/') : Math.max(path.lastIndexOf('/'), path.lastIndexOf(sep))) + 1
      if (last?.prefix.length !== cut || !path.startsWith(last.prefix))
        last = {prefix: path.slice(0, cut), ...this.folder(path.slice(0, cut))}
      const fileName = path.slice(cut)
      if (last.names.size === last.names.add(fileName).size) continue
      if (NATURAL_FILE.test(fileName)) {
        const [name, library] = [fileName.toUpperCase(), (last.library ??= this.library(this.placement(last.absolute)))]
        library.objects.push(
          new ObjectFile(name.slice(0, -4), name.slice(-1) as ObjectType, path, library, selected, this.encoding),
        )
      } else if (selected) this.addByContent(path, last.absolute)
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
        append(this.diagnostics, diagnosticsOf(error, file))
      }
      this.settings.set(project, (settings ??= DEFAULT_SETTINGS))
    }
    return settings
  }

  /** A transfer file, or a source that was named although it lacks Natural's extension. */
  private addByContent(path: string, folder: string): void {
    try {
      const file = readSource(path, this.encoding)
      if (isTransferFile(file)) this.addTransferFile(path)
      else if (looksLikeNatural(file)) {
        const library = this.library(this.placement(folder))
        const name = basename(path).replace(/\..*/, '').toUpperCase()
        library.objects.push(new ObjectFile(name, typeByContent(file), path, library, true, this.encoding))
      } else {
        const hint =
          'A Natural source ends in .NSN, .NSA or the like, or starts with DEFINE DATA. A transfer file starts with *H**.'
        this.diagnostics.push(errorAt(path, 'unknown-file-type', 'the kind of this file is not known', {hint}))
      }
    } catch (error) {
      append(this.diagnostics, diagnosticsOf(error, path))
    }
  }

  private addTransferFile(path: string): void {
    const {objects, warnings} = readTransferFile(path, this.encoding)
    append(this.diagnostics, warnings)
    for (const {library: libraryName, name, type, source} of objects) {
      const safeName = safeFileName(libraryName)
      const library = this.library({name: safeName, folder: join(resolve(path), safeName), loose: false})
      library.objects.push({name, type, path, library, selected: true, load: () => source, loadHead: () => source})
    }
  }
}
