import type {Config} from '../io/config'
import type {Container, ContainerOptions} from './container'
import type {Environment} from './environment'
import {FileContainer} from './files/file-container'
import {FOLDER_LAYOUT, MICRO_FOCUS_LAYOUT, exportLayout} from './files/layouts'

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
  return new FileContainer(config.pathTo(environment.path), `${environment.type} ${environment.path}`, layout, options)
}
