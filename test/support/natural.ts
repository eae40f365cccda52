import {openSources} from '../../src/core/sources/interfaces'
import {tree} from './files'

export const area = (items) => `DEFINE DATA PARAMETER\n${items}\nEND-DEFINE\n`

export const subprogram = (items) => `${area(items)}END\n`

/** Reads these files, and gives each interface by `LIBRARY/NAME`. */
export function readAll(files, request = {}) {
  const folder = tree(files)
  const {libraries} = openSources({...request, paths: (request.paths ?? ['']).map((path) => `${folder}/${path}`)})
  const entries = libraries.flatMap((library) =>
    [...library.interfaces()].map((source) => [`${library.name}/${source.name}`, source.read()]),
  )
  return Object.fromEntries(entries)
}

export const readOne = (text, others = {}) => readAll({'LIB/SUB.NSN': text, ...others})['LIB/SUB']
