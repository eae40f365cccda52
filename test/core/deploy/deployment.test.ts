// Random deployments, undeployments and rollbacks from two workspaces, with a fault at every step in turn.
import fc from 'fast-check'
import {existsSync, readdirSync, rmSync} from 'node:fs'
import {join} from 'node:path'
import {expect, it} from 'vitest'
import {planLines} from '../../../src/cli/topics/deploy-plan'
import {Deployment} from '../../../src/core/deploy/deployment'
import {readWorkspace} from '../../../src/core/deploy/workspace'
import {Config} from '../../../src/core/io/config'
import {Fuse, SITES} from '../../support/deploy-sites'
import {read, tree, write} from '../../support/files'
import {configWith, idlOf, lines, record} from '../../support/mappings'

const FILES = {A: ['A1', 'A2', 'A3'], B: ['B1', 'B2']}
const PROGRAMS = Object.values(FILES).flat()
const KINDS = ['deploy', 'undeploy', 'rollback']

const actions = fc.record({
  kind: fc.constantFrom('deploy', ...KINDS),
  workspace: fc.nat(1),
  file: fc.constantFrom(...Object.keys(FILES)),
  programs: fc.subarray(PROGRAMS, {minLength: 2}),
  isFaulty: fc.constantFrom(true, true, false),
  intruder: fc.constantFrom(...PROGRAMS, ...Array(25).fill(undefined)),
})

/** A state is an object of each program's record. */
const stateOf = (texts) => Object.fromEntries(texts.map((text) => [text.slice(128, 255).trim(), text]))
const differing = (left, right) => PROGRAMS.filter((program) => left[program] !== right[program])
const withPart = (state, programs, from) =>
  stateOf(PROGRAMS.flatMap((program) => (programs.includes(program) ? from : state)[program] ?? []))

/** What a workspace can roll back, by the rules in docs/deploy.md. Of the history it reads only which run is open. */
class WorkspaceModel {
  standing = []
  open = undefined

  constructor(environment) {
    const idl = Object.entries(FILES).map(([file, programs]) => [`${file}.idl`, idlOf('LIB', ...programs)])
    this.cwd = tree({...configWith(environment), ...Object.fromEntries(idl)})
  }

  lastEntry() {
    const root = join(this.cwd, '.erx/deploy')
    const [folder] = existsSync(root) ? readdirSync(root) : []
    const ids = folder ? readdirSync(join(root, folder)).flatMap((name) => parseInt(name) || []) : []
    return ids.length ? read(root, folder, `${Math.max(...ids)}.json`) + Math.max(...ids) : ''
  }

  /** The deployments that stand once the open run is settled, and whether that alone is a rollback's step. */
  settled(state) {
    const {standing, open} = this
    if (!open) return {standing}
    if (open.isRollback) {
      const isMade = open.programs.every((program) => state[program] === open.after[program])
      return {standing: isMade ? standing.slice(0, -1) : standing, stops: isMade, goesOn: !isMade}
    }
    const programs = open.programs.filter((program) => state[program] !== open.before[program])
    return programs.length > 0 ? {standing: [...standing, {...open, programs}], goesOn: true} : {standing, stops: true}
  }
}

it.each([
  ['folder', 1],
  ['microfocus', 1],
  ['export', 1],
  ['zosmf', 1],
  ['ftps', 5],
  ['http', 1],
  ['nats', 1],
])(
  'keeps a container of type %s equal to the model, and changes only what the plan shows',
  {timeout: 600_000},
  async (type, stride) => {
    const fuse = new Fuse()
    const site = await SITES[type](type, fuse)
    const workspaces = [0, 1].map(() => new WorkspaceModel(site.environment))
    const held = async () => stateOf(await site.records())
    let revision = 0
    const fresh = (program) => record('LIB', program, `*FA*${++revision}`)

    async function run({cwd}, {kind, file}, options = {}, steps = Infinity) {
      const config = Config.find(cwd)
      const workspace = kind === 'rollback' ? undefined : readWorkspace([join(cwd, `${file}.idl`)])
      const container = await site.open(config)
      const result = {shown: []}
      const onPlan = (plan) => {
        result.plan = plan
        result.shown = planLines(plan).flatMap(
          (line) => /^(?:add|replace|remove) +LIB\/(\w+)/.exec(line.text)?.[1] ?? [],
        )
      }
      fuse.left = steps
      try {
        const deployment = new Deployment(config, container)
        await (workspace
          ? deployment.deploy(workspace, {undeploy: true, onPlan, ...options})
          : deployment.rollBack({onPlan, ...options}))
      } catch (error) {
        if (!fuse.isBlown) result.refusal = error.code ?? error
      }
      result.wasCut = fuse.isBlown
      fuse.left = Infinity
      await container.close()
      return result
    }

    /** The container as the next run will have it, once it has recovered. */
    const observer = new WorkspaceModel(site.environment)
    const foreseen = async (options) => {
      const {plan, refusal} = await run(observer, {file: 'A'}, {dryRun: true, ...options})
      return refusal ?? stateOf(plan.current.map(({text}) => text))
    }

    /** What the action should do to `state`. */
    function expectation(workspace, {kind, file, programs}, state) {
      if (kind !== 'rollback') {
        const wanted = FILES[file].filter((program) => programs.includes(program))
        const texts =
          kind === 'deploy'
            ? FILES[file].flatMap((program) => (wanted.includes(program) ? fresh(program) : (state[program] ?? [])))
            : wanted.slice(1).flatMap((program) => state[program] ?? [])
        rmSync(join(workspace.cwd, `${file}.svm`), {force: true})
        if (texts.length > 0) write(workspace.cwd, {[`${file}.svm`]: lines(...texts)})
        return {after: withPart(state, FILES[file], stateOf(texts))}
      }
      const {standing, stops, goesOn} = workspace.settled(state)
      if (stops || (site.hasJournal() && !goesOn)) return {after: state}
      const last = standing.at(-1)
      if (!last) return {after: state, refusal: 'no-history'}
      const isOvertaken = last.programs.some(
        (program) => ![last.before[program], last.after[program]].includes(state[program]),
      )
      return {after: withPart(state, last.programs, last.before), isRollback: true, force: isOvertaken}
    }

    async function intrude(program, state) {
      const before = await held()
      const text = fresh(program)
      site.put(text)
      const expected = {...state, [program]: text}
      const seen = await foreseen()
      if (!site.hasJournal() || typeof seen === 'object') {
        expect(seen).toEqual(expected)
        return expected
      }
      // The journal would overwrite it. A run stops, until it is told to keep it.
      expect(await run(observer, {file: 'A'})).toMatchObject({refusal: 'recovery-conflict'})
      expect(await held()).toEqual({...before, [program]: text})
      await run(observer, {kind: 'rollback'}, {onConflict: 'keep'})
      const after = await held()
      expect([after[program], site.hasJournal()]).toEqual([text, false])
      for (const other of differing(after, expected)) expect(after[other]).toBe(before[other])
      return after
    }

    let state = {}
    const nextFault = Object.fromEntries(KINDS.map((kind) => [kind, 0]))
    const swept = new Set()
    for (const action of fc.sample(actions, 3000)) {
      if (swept.size === KINDS.length && revision > 40) break
      if (action.intruder && site.put) state = await intrude(action.intruder, state)
      const workspace = workspaces[action.workspace]
      const [found, entry] = [await held(), workspace.lastEntry()]
      const {after, refusal, isRollback, force} = expectation(workspace, action, state)
      const programs = differing(state, after)
      if (force) expect((await run(workspace, action)).refusal).toBe('changed-since')

      const isFaulty = action.isFaulty && !swept.has(action.kind)
      const result = await run(workspace, action, {force}, isFaulty ? nextFault[action.kind] : Infinity)
      if (result.wasCut) nextFault[action.kind] += stride
      else if (isFaulty && programs.length > 1) swept.add(action.kind)

      const now = await held()
      const settled = result.wasCut ? await foreseen() : now
      if (result.wasCut) expect([state, after]).toContainEqual(settled)
      else
        expect({refusal: result.refusal, now, hasJournal: site.hasJournal()}).toEqual({
          refusal,
          now: after,
          hasJournal: false,
        })
      // A reload that broke off has lost records for now; `settled` has shown that they come back.
      const changed = differing(found, now).filter(
        (program) => !result.wasCut || now[program] !== undefined || settled[program] === undefined,
      )
      expect(result.shown).toEqual(expect.arrayContaining(changed))

      const last = workspace.lastEntry()
      if (last !== entry || (!result.wasCut && !refusal)) {
        const isOpen = last !== entry && last.includes('"pending"') && result.wasCut
        const change = {programs, before: state, after, isRollback}
        workspace.standing = workspace.settled(state).standing
        workspace.open = undefined
        if (isOpen) workspace.open = change
        else if (!result.wasCut && isRollback) workspace.standing = workspace.standing.slice(0, -1)
        else if (!result.wasCut && programs.length > 0) workspace.standing = [...workspace.standing, change]
      }
      state = settled
    }
    expect([...swept].sort()).toEqual(KINDS.toSorted())
    expect(Math.min(...Object.values(nextFault))).toBeGreaterThan(4)
  },
)
