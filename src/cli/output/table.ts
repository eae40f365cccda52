export type Cell = string | number | null | undefined

/** Columns of numbers stand to the right, the others to the left. */
export function table(headings: readonly string[], rows: readonly (readonly Cell[])[]): string[] {
  const texts = [headings, ...rows].map((row) => row.map((cell) => String(cell ?? '')))
  const columns = headings.map((_, index) => ({
    width: texts.reduce((widest, row) => Math.max(widest, row[index]?.length ?? 0), 0),
    numeric: rows.some((row) => typeof row[index] === 'number'),
  }))
  return texts.map((row) =>
    columns
      .map(({width, numeric}, index) => (row[index] ?? '')[numeric ? 'padStart' : 'padEnd'](width))
      .join('  ')
      .trimEnd(),
  )
}
