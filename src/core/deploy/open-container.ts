import type {Config} from '../io/config'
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
  // The identity keeps the path as written, since the history is filed under it.
  return new FileContainer(config.pathTo(environment.path), `${environment.type} ${environment.path}`, layout, options)
}
