// Runs the ```console blocks of a manual page.
//
//   $ command        A command. A closing backslash continues it on the next line.
//   text             What it prints, stdout and stderr together.
//   …                On a line of its own, any number of lines; within a line, any text.
//   $ echo $?        Allows the command before it to fail.
//
// A page's blocks run in order in one bash, in a folder that holds a copy of fixtures/. Ports 1971 and 4222 stand for
// free ones, in commands and in the fixtures' .cfg files, so a page must spell them out; only a client may leave out
// --server. A page sends the output of a server to a file, since its timing varies.
import glob from 'fast-glob'
import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {cpSync, existsSync, symlinkSync} from 'node:fs'
import {delimiter, dirname, join} from 'node:path'
import {onTestFinished} from 'vitest'
import {LAUNCHER} from '../support/erx'
import {fixture, read, tree, write} from '../support/files'
import {freePort} from '../support/server'

export type Step = {command: string; output: string}

/** 2026-03-11 09:30:00 UTC */
const SOURCE_DATE_EPOCH = '1773221400'

export function stepsOf(page: string): Step[] {
  return Array.from(page.matchAll(/^```console\n([^]*?)^```$/gm)).flatMap(([, block]) =>
    block.split(/^(?=\$ )/m).map((text) => {
      const step = /^\$ ((?:.*\\\n)*.*)\n([^]*)$/.exec(text)
      if (!step) throw new Error(`A console block must start with "$ ":\n${text}`)
      return {command: step[1], output: step[2]}
    }),
  )
}

/** Whether a page's text, with its omissions, stands for this output. */
export function standsFor(shown: string, output: string): boolean {
  const escaped = shown.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
  return new RegExp(`^${escaped.replace(/^…\n/gm, '(?:.*\n)*?').replaceAll('…', '.*')}$`).test(output)
}

/** Gives each step that ran with its real output. The first unexpected failure ends the run, and sets `status`. */
export async function run(steps: Step[]): Promise<{status: number; steps: Step[]}> {
  const ports = await freePorts()
  const toFree = (text: string) => swapNumbers(text, ports)
  const toShown = (text: string) => swapNumbers(text, new Map(Array.from(ports, ([shown, free]) => [free, shown])))

  const [cwd, home] = [tree(), tree()]
  cpSync(fixture('.'), join(cwd, 'fixtures'), {recursive: true})
  for (const path of glob.sync('**/*.cfg', {cwd})) write(cwd, {[path]: toFree(read(cwd, path))})
  symlinkSync(LAUNCHER, join(home, 'erx'))

  const outputFile = (index: number) => join(home, `${index}.txt`)
  const script = steps.map(({command}, index) => {
    const mayFail = steps[index + 1]?.command === 'echo $?'
    return `{ ${toFree(command)}\n} > '${outputFile(index)}' 2>&1${mayFail ? '' : ' || exit'}`
  })
  const status = await bash(script.join('\n'), cwd, {
    PATH: [home, dirname(process.execPath), process.env.PATH, '/usr/sbin'].join(delimiter),
    HOME: home,
    ERX_SERVER: toFree('localhost:1971'),
    SOURCE_DATE_EPOCH,
  })

  const ran = steps.filter((_, index) => existsSync(outputFile(index)))
  return {status, steps: ran.map(({command}, index) => ({command, output: toShown(read(outputFile(index)))}))}
}

async function freePorts(): Promise<Map<string, string>> {
  const [server, broker] = await Promise.all([freePort(), freePort()])
  return new Map([
    ['1971', String(server)],
    ['4222', String(broker)],
  ])
}

const swapNumbers = (text: string, swaps: Map<string, string>) =>
  text.replace(/\b\d+\b/g, (number) => swaps.get(number) ?? number)

/** Runs in a process group of its own, which is ended with the test, and with it any server that the script started. */
async function bash(script: string, cwd: string, env: Record<string, string>): Promise<number> {
  const child = spawn('bash', ['-o', 'pipefail', '-c', script], {cwd, env, detached: true, stdio: 'ignore'})
  onTestFinished(() => {
    try {
      process.kill(-child.pid, 'SIGKILL')
    } catch (error) {
      if (error.code !== 'ESRCH') throw error
    }
  })
  const [status] = await once(child, 'exit')
  return status
}
