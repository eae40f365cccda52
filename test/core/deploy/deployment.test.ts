// Random deployments, undeployments and rollbacks from two workspaces, with a fault at every step in turn.
import fc from 'fast-check'
import {existsSync, readdirSync, rmSync} from 'node:fs'
import {join} from 'node:path'
import {expect, it} from 'vitest'
import {planLines} from '../../../src/cli/topics/deploy-plan'
import {Deployment} from '../../../src/core/deploy/deployment'
import {History} from '../../../src/core/deploy/history'
import {Run} from '../../../src/core/deploy/run'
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
  isRefused: fc.constantFrom(true, ...Array(7).fill(false)),
  hasTwin: fc.constantFrom(true, false, false),
  intruder: fc.constantFrom(...PROGRAMS, ...Array(25).fill(undefined)),
})

/** A state is an object of each program's record. */
const stateOf = (texts) => Object.fromEntries(texts.map((text) => [text.slice(128, 255).trim(), text]))
const differing = (left, right) => PROGRAMS.filter((program) => left[program] !== right[program])
const withPart = (state, programs, from) =>
  stateOf(PROGRAMS.flatMap((program) => (programs.includes(program) ? from : state)[program] ?? []))

/** What a workspace can roll back, by the rules in docs/deploy.md. Of the history it reads only how far a run came. */
class WorkspaceModel {
  standing = []
  open = undefined
  /** A deployment was interrupted before it came to a change. */
  hasMark = false

  constructor(environment) {
    const idl = Object.entries(FILES).map(([file, programs]) => [`${file}.idl`, idlOf('LIB', ...programs)])
    this.cwd = tree({...configWith(environment), ...Object.fromEntries(idl)})
  }

  /** Newest first. */
  entries() {
    const root = join(this.cwd, '.erx/deploy')
    const [folder] = existsSync(root) ? readdirSync(root) : []
    const ids = folder ? readdirSync(join(root, folder)).flatMap((name) => parseInt(name) || []) : []
    return ids.sort((a, b) => b - a).map((id) => JSON.parse(read(root, folder, `${id}.json`)))
  }

  /** The deployments that stand once the open run is settled, and whether that alone is a rollback's step. */
  settled(state) {
    const {standing, open, hasMark} = this
    if (!open) return {standing, stops: hasMark}
    if (open.isRollback) {
      const isMade = open.programs.every((program) => state[program] === open.after[program])
      return {standing: isMade ? standing.slice(0, -1) : standing, stops: isMade || hasMark, goesOn: !isMade}
    }
    const programs = open.programs.filter((program) => state[program] !== open.before[program])
    return programs.length > 0 ? {standing: [...standing, {...open, programs}], goesOn: true} : {standing, stops: true}
  }

  /** Takes note of a run that started from `change.before`. */
  note(change, {id, wasCut}) {
    const entries = this.entries()
    const pending = entries.filter(({status}) => status === 'pending')
    const isMark = ({changes, undoes}) => changes.length === 0 && undoes === undefined
    const own = entries.find((entry) => entry.run === id && !isMark(entry))
    if (own || !wasCut || (this.open && !pending.some(({run}) => run === this.open.id))) {
      this.standing = this.settled(change.before).standing
      this.open = undefined
    }
    this.hasMark = wasCut && pending.some(isMark)
    if (own?.status === 'pending') this.open = {...change, id}
    else if (change.isRollback && (own || !wasCut)) this.standing = this.standing.slice(0, -1)
    else if (own) this.standing = [...this.standing, {...change, id}]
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
    let [revision, conflicts] = [0, 0]
    const fresh = (program) => record('LIB', program, `*FA*${++revision}`)

    async function run({cwd}, {kind, file}, options = {}, steps = Infinity) {
      const config = Config.find(cwd)
      const workspace = kind === 'rollback' ? undefined : readWorkspace([join(cwd, `${file}.idl`)])
      const history = new History(config, type)
      const container = await site.open(config)
      const result = {shown: []}
      const onPlan = (plan) => {
        result.plan = plan
        result.wasMarked = [...history.entries()].some(({run}) => run === result.id)
        result.shown = planLines(plan).flatMap(
          (line) => /^(?:add|replace|remove) +LIB\/(\w+)/.exec(line.text)?.[1] ?? [],
        )
      }
      fuse.left = steps
      try {
        const deployment = new Deployment(config, container, history)
        const work = (run) => {
          result.id = run?.id
          return workspace
            ? deployment.deploy(workspace, {run, undeploy: true, onPlan, ...options})
            : deployment.rollBack({run, onPlan, ...options})
        }
        await (options.dryRun ? work() : Run.perform(history, workspace ? 'deploy' : 'rollback', 30, work))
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
      const isUndone = last.programs.every((program) => state[program] === last.before[program])
      const isProven = isUndone || last.isProven !== false
      const objection = isProven ? isOvertaken && 'changed-since' : 'rollback-unproven'
      return {after: withPart(state, last.programs, last.before), isRollback: true, objection}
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
      const decider = new WorkspaceModel(site.environment)
      const kept = await foreseen({onConflict: 'keep'})
      const onConflict = ++conflicts % 2 ? 'overwrite' : 'keep'
      const {plan} = await run(decider, {kind: 'rollback'}, {onConflict})
      // All that was overwritten comes back.
      if (plan.recovery.overwritten?.length) await run(decider, {kind: 'rollback'})
      expect(await held()).toEqual(kept)
      const after = await held()
      expect([after[program], site.hasJournal()]).toEqual([text, false])
      for (const other of differing(after, expected)) expect(after[other]).toBe(before[other])
      return after
    }

    /** Another workspace deploys the very records that an interrupted run never got to. They are not that run's to undo. */
    async function deployTwin(workspace, {file}, after) {
      const twin = new WorkspaceModel(site.environment)
      const texts = FILES[file].flatMap((program) => after[program] ?? [])
      if (texts.length > 0) write(twin.cwd, {[`${file}.svm`]: lines(...texts)})
      await run(twin, {file})
      const {refusal} = await run(workspace, {kind: 'rollback'})
      expect([refusal, await held()]).toEqual(['rollback-unproven', after])
      return after
    }

    /** The container turns the deployment down, which leaves the history as it was. */
    async function refuse(workspace, action) {
      const entries = workspace.entries()
      const allow = site.refuse()
      const {refusal} = await run(workspace, action)
      allow()
      expect([typeof refusal, workspace.entries()]).toEqual(['string', entries])
    }

    let state = {}
    let journalOwner
    const nextFault = Object.fromEntries(KINDS.map((kind) => [kind, 0]))
    const swept = new Set()
    for (const action of fc.sample(actions, 3000)) {
      if (swept.size === KINDS.length && revision > 40) break
      if (action.intruder && site.put) state = await intrude(action.intruder, state)
      const workspace = workspaces[action.workspace]
      const found = await held()
      // Its commit is proved by its own entry, or by its journal while that stands.
      if (workspace.open) {
        const {committed} = workspace.entries().find(({run}) => run === workspace.open.id) ?? {}
        workspace.open.isProven = committed || (journalOwner === workspace.open.id && site.hasJournal())
      }
      const {after, refusal, isRollback, objection} = expectation(workspace, action, state)
      const programs = differing(state, after)
      const isForeign =
        action.kind === 'rollback' && differing(found, state).length > 0 && journalOwner !== workspace.open?.id
      const force = isForeign || Boolean(objection)
      if (force) expect((await run(workspace, action)).refusal).toBe(isForeign ? 'recovery-foreign' : objection)
      const isCalm = !workspace.open && !workspace.hasMark && !site.hasJournal()
      if (action.isRefused && site.refuse && isCalm && programs.length > 0) await refuse(workspace, action)

      const isFaulty = action.isFaulty && !swept.has(action.kind)
      const result = await run(workspace, action, {force}, isFaulty ? nextFault[action.kind] : Infinity)
      if (result.plan && action.kind !== 'rollback') expect(result.wasMarked).toBe(true)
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

      if (!refusal) workspace.note({programs, before: state, after, isRollback}, result)
      const isOpen = result.id !== undefined && workspace.open?.id === result.id
      const wasDropped = isOpen && !isRollback && differing(settled, after).length > 0
      if (isOpen) journalOwner = wasDropped ? undefined : result.id
      state = wasDropped && action.hasTwin ? await deployTwin(workspace, action, after) : settled
    }
    expect([...swept].sort()).toEqual(KINDS.toSorted())
    expect(Math.min(...Object.values(nextFault))).toBeGreaterThan(4)
  },
)
