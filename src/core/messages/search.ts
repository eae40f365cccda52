import type {Catalogue, Message} from './catalogue'

/** Messages that hold every word, at the start of one of theirs. The more of them in the title, the earlier. */
export function search(catalogue: Catalogue, query: string): Message[] {
  const words = wordsOf(query).split(' ').filter(Boolean)
  const phrase = ` ${words.join(' ')}`
  return catalogue
    .all()
    .flatMap((message) => {
      const title = wordsOf(`${message.title} ${message.code}`)
      const text = wordsOf(`${message.explanation} ${message.action}`)
      if (words.length === 0 || !words.every((word) => `${title}${text}`.includes(` ${word}`))) return []
      const inTitle = words.filter((word) => title.includes(` ${word}`)).length
      return [
        {
          message,
          score:
            4 * inTitle + 2 * Number(title.includes(phrase)) + Number(inTitle < words.length && text.includes(phrase)),
        },
      ]
    })
    .sort((a, b) => b.score - a.score)
    .map(({message}) => message)
}

function wordsOf(text: string): string {
  return ` ${text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, ' ')}`
}
