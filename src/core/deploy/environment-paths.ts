import * as v from 'valibot'
import {type Config, pathFault} from '../io/config'
import {UsageError} from '../io/failure'
import {aroundQuery, namesFile, optionsIn, withPaths} from '../model/broker-options'

function faultless(faultOf: (text: string) => string | undefined): v.GenericValidation<string> {
  return v.check(
    (text) => faultOf(text) === undefined,
    ({input}) => faultOf(input) ?? '',
  )
}

/** For the schema of a setting that is a path. */
export const usablePath = faultless(pathFault)

/** For the schema of an address that erx connects to. It never opens the files in an EntireX broker's ID. */
export const usableAddressPaths = faultless((address) => {
  const [, query] = aroundQuery(address)
  const option = optionsIn(query).find((each) => namesFile(each) && pathFault(each.value))
  return option && `${option.key}: ${pathFault(option.value) ?? ''}`
})

/** An address as the configuration must spell it, if it was typed in the working directory. */
export function addressSpelling(config: Config, typed: string): string {
  const [before, query, after] = aroundQuery(typed)
  const spelled = withPaths(query, (path) => {
    const way = config.spellingOf(path)
    if (way.includes('&')) throw new UsageError(`an address cannot name ${way}, since & starts its next option`)
    return way
  })
  return before + spelled + after
}
