import {dirname, resolve} from 'node:path'
import type {Config} from '../io/config'
import {displayPath, isFolder} from '../io/find-files'
import type {Container, ContainerOptions} from '../mappings/container'
import {FileContainer} from '../mappings/file-container'
import {FOLDER_LAYOUT, MICRO_FOCUS_LAYOUT} from '../mappings/layouts'
import type {Environment} from './environment'
import {exportLayout} from './export-layout'

export async function openContainer(
  config: Config,
  environment: Exclude<Environment, {type: 'erx'}>,
  options: ContainerOptions,
): Promise<Container> {
  if (environment.type === 'zosmf' || environment.type === 'ftp') {
    const {openVsamContainer} = await import('./zos/open-vsam')
    return openVsamContainer(config, environment, options)
  }
  const layout =
    environment.type === 'export'
      ? exportLayout(environment)
      : environment.type === 'folder'
        ? FOLDER_LAYOUT
        : MICRO_FOCUS_LAYOUT
  const folder = config.pathTo(environment.path)
  const stray = displayPath(resolve(dirname(config.source.path), environment.path))
  if (stray !== folder && isFolder(stray))
    options.notify(
      `WARNING: an earlier erx took the backslashes for part of a name, and deployed to the folder ${stray}. Those deployments are not in ${folder}, and cannot be rolled back there. Deploy them again, and delete that folder.`,
    )
  return new FileContainer(folder, layout, options)
}
