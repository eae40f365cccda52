import {type DataItem, ItemIndex} from '../formats/cobol/data-item'
import type {CobolUnit} from '../formats/cobol/reader'
import {type Token, isLiteral, unquoted} from '../formats/cobol/tokens'

/**
 * The areas of `CALL 'CBLTDLI' USING function pcb area` with GU or ISRT on the I/O PCB, which IMS passes first. A call
 * with a search argument, or on another of the program's PCBs, goes to a database.
 */
export function imsMessagesIn({procedure, records}: CobolUnit): {inputs: string[]; outputs: string[]} {
  const items = new ItemIndex(records.map(({item}) => item))
  const itemOf = (token?: Token): DataItem | undefined => token && items.first([token.upper])
  const functionOf = (token: Token): string =>
    (isLiteral(token) ? unquoted(token) : (itemOf(token)?.value ?? token.upper)).trim()
  const entry = procedure.findIndex(
    ({upper}, index) => upper === 'USING' && (index === 2 || procedure[index - 2]?.upper === 'ENTRY'),
  )
  const passed = entry < 0 ? [] : procedure.slice(entry + 1)
  const databasePcbs = new Set(
    passed
      .slice(
        1,
        Math.max(
          passed.findIndex((token) => !itemOf(token)),
          0,
        ),
      )
      .map(({upper}) => upper),
  )

  const calls = procedure.flatMap((token, index) => {
    const [, code, pcb, area, next] = /^['"](CBLTDLI|AIBTDLI|CEETDLI)['"]$/.test(token.upper)
      ? procedure.slice(index + 1, index + 6)
      : []
    if (!code || !pcb || !area || databasePcbs.has(pcb.upper)) return []
    return {code: functionOf(code), pcb: pcb.upper, area: area.upper, hasMore: itemOf(next) !== undefined}
  })
  // An ISRT of a message may name a format as its fourth argument.
  const isGet = ({code, hasMore}: (typeof calls)[number]): boolean => /(^|-)GU($|-)/.test(code) && !hasMore
  const firstGet = calls.find(isGet)
  const onFirstPcb = (test: (call: (typeof calls)[number]) => boolean): string[] => [
    ...new Set(calls.filter((call) => call.pcb === firstGet?.pcb && test(call)).map(({area}) => area)),
  ]
  return {inputs: onFirstPcb(isGet), outputs: onFirstPcb(({code}) => code.includes('ISRT'))}
}
