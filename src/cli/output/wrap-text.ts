const WIDTH = 100

/** Each line of `text` as a paragraph; a list item hangs under its first word. */
export function wrapText(text: string, indent: string): string[] {
  const width = Math.min(WIDTH, (process.stdout.isTTY && process.stdout.columns) || WIDTH)
  return text.split('\n').flatMap((paragraph) => {
    const hanging = indent + (paragraph.startsWith('- ') ? '  ' : '')
    const lines: string[] = []
    for (const word of paragraph.split(' ')) {
      const last = lines.at(-1)
      if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`
      else lines.push((last === undefined ? indent : hanging) + word)
    }
    return lines
  })
}
