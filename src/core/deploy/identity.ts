import {sep} from 'node:path'
import {withSlashes} from '../io/config'
import {addressLabel, parseAddress} from '../model/address'
import type {Environment} from './environment'

/** Tells one container from another in the history, wherever the workspace is checked out. */
export function identityOf(environment: Environment): string {
  switch (environment.type) {
    case 'erx':
      return `erx ${addressLabel(parseAddress(environment.address))}`
    case 'zosmf':
    case 'ftp':
      return `vsam ${new URL(environment.url).hostname} ${environment.dataset}`
    default:
      // Off Windows, a history under a path with backslashes is that of a folder with backslashes in its name.
      return `${environment.type} ${sep === '/' ? withSlashes(environment.path) : environment.path}`
  }
}
