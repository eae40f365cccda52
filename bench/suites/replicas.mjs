import {connect} from '@nats-io/transport-node'
import {join} from 'node:path'
import {writeFile} from '../harness.mjs'
import {rate, run, startServer, startUntil} from '../servers.mjs'

const IDL = "library 'BENCH' is program 'PAUSE' is define data parameter 1 Ms (I4) In end-define"
const PROGRAM = '#include <unistd.h>\nint PAUSE(const int *ms) { return usleep(1000 * *ms); }\n'
const BODY = JSON.stringify({library: 'BENCH', program: 'PAUSE', parameters: {Ms: 20}})
/** The broker picks a server at random, so few callers would often leave one idle. */
const CALLERS = 96

export default async function* (scratch) {
  writeFile(join(scratch, 'bench.idl'), IDL)
  writeFile(join(scratch, 'BENCH.c'), PROGRAM)
  run('server', 'build', scratch, '--out', scratch)
  const broker = await startUntil(
    ['nats-server', '-a', '127.0.0.1', '-p', '-1', '-js', '-sd', scratch],
    /client connections on (\S+)[^]*is ready/,
  )
  const started = [broker]
  try {
    const connection = await connect({servers: broker.address, reconnect: false})
    const call = async () => {
      const answer = await connection.request('erx.RPC.SRV1.CALLNAT.call', BODY, {timeout: 30_000})
      if (!answer.json().result) throw new Error(answer.string())
    }
    const rateOf = async (count) => {
      while (started.length <= count)
        started.push(
          await startServer(
            `nats://${broker.address}`,
            `idl=${scratch}`,
            `path=${scratch}`,
            'endworkers=never',
            'minworkers=4',
          ),
        )
      await rate(200 * count, CALLERS, call)
      return Math.round(await rate(2000 * count, CALLERS, call))
    }
    const [one, three] = [await rateOf(1), await rateOf(3)]
    yield {
      title: 'three servers / one, with a program that waits 20 ms',
      value: three / one,
      atLeast: 2.7,
      detail: `${three} against ${one} calls a second`,
    }
  } finally {
    for (const {child, ended} of started.toReversed()) {
      child.kill()
      await ended
    }
  }
}
