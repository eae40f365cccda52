import {randomBytes} from 'node:crypto'
import {KEY_LENGTH, parseRecord} from '../../formats/svm/record'
import type {EbcdicPage} from '../../io/code-pages'
import {Failure} from '../../io/failure'
import type {StoredRecord} from '../../mappings/container'
import {textsOf} from '../../mappings/plan'
import {ConnectionFailure, type ZosHost} from './host'
import {
  type IdcamsResult,
  NEVER_LOADED,
  attribute,
  idcamsFailure,
  listCatalog,
  onlyIfClean,
  openCode,
  repro,
} from './idcams'
import {inKeyOrder} from './key-order'

export interface ClusterSettings {
  readonly dataset: string
  readonly workPrefix: string
  readonly codepage: EbcdicPage
  readonly cicsFile: string
}

/** The size of a cluster is not known before it is unloaded; secondary extents allow sixteen times this. */
const UNLOAD_BYTES = 8 * 1024 * 1024

export const sizeOf = (texts: readonly string[]): number => texts.reduce((sum, text) => sum + text.length + 4, 0)

/** The VSAM cluster, and the work data sets through which its records travel. */
export class Cluster {
  /** From the catalogue, once the cluster has been unloaded. */
  maxRecordLength?: number
  reusable = true

  constructor(
    private readonly host: ZosHost,
    private readonly settings: ClusterSettings,
  ) {}

  unload(): Promise<StoredRecord[]> {
    const {dataset} = this.settings
    return this.withWorkDataSet([], async (copy) => {
      const result = await this.host.idcams([...listCatalog(dataset), ...repro(dataset, copy)])
      this.noteAttributes(result)
      if (openCode(result) === NEVER_LOADED) return []
      this.expectClean(result)
      const records = await this.download(copy)
      const copied = /IDC0005I.* WAS +(\d+)/.exec(result.output.join('\n'))?.[1]
      if (copied !== undefined && Number(copied) !== records.length) {
        throw new Failure('transfer-damaged', `IDCAMS unloaded ${copied} records, but ${records.length} arrived`)
      }
      return records
    })
  }

  /** Adds and replaces. `beforeChange` runs once the records have arrived whole. */
  merge(records: readonly StoredRecord[], beforeChange?: () => Promise<void>): Promise<void> {
    return this.withWorkDataSet(records, async (staged) => {
      await beforeChange?.()
      this.expectClean(await this.host.idcams(repro(staged, this.settings.dataset, 'REPLACE')))
    })
  }

  /** Replaces the whole content, and gives what the cluster held in the moment before. */
  reload(records: readonly StoredRecord[], beforeChange: () => Promise<void>): Promise<StoredRecord[]> {
    const {dataset} = this.settings
    return this.withWorkDataSet(records, (staged) =>
      this.withWorkDataSet([], async (last) => {
        await beforeChange()
        this.expectClean(
          await this.host.idcams([...repro(dataset, last), ...onlyIfClean(repro(staged, dataset, 'REUSE'))]),
        )
        return this.download(last)
      }),
    )
  }

  /** Copies the cluster to a data set that stays, checks it against `expected`, and gives its name. */
  async backUp(expected: readonly StoredRecord[]): Promise<string> {
    const name = this.newName('B')
    const texts = textsOf(expected)
    await this.host.create(name, [], sizeOf(texts))
    this.expectClean(await this.host.idcams(repro(this.settings.dataset, name)))
    if (!sameTexts(await this.host.read(name), texts)) {
      throw new Failure('backup-failed', `backup ${name} differs from the container as it was just read`, {
        hint: 'Someone may be changing it. Run again.',
      })
    }
    return name
  }

  private async withWorkDataSet<T>(records: readonly StoredRecord[], work: (name: string) => Promise<T>): Promise<T> {
    const name = this.newName('W')
    const texts = textsOf(inKeyOrder(records, this.settings.codepage))
    let reachable = true
    try {
      await this.host.create(name, texts, texts.length > 0 ? sizeOf(texts) : UNLOAD_BYTES)
      if (texts.length > 0 && !sameTexts(await this.host.read(name), texts)) {
        throw new Failure('transfer-damaged', 'the records were cut or changed on their way to the host', {
          hint: 'Check the code page, and the transfer settings of the server.',
        })
      }
      return await work(name)
    } catch (error) {
      reachable = !(error instanceof ConnectionFailure)
      throw error
    } finally {
      // A work data set left behind does no harm, and must not hide the outcome.
      if (reachable)
        await this.host
          .remove(name)
          .catch((error: unknown) => (error instanceof ConnectionFailure ? Promise.reject(error) : undefined))
    }
  }

  private async download(name: string): Promise<StoredRecord[]> {
    const texts = await this.host.read(name)
    if (!texts) throw new Failure('transfer-damaged', `work data set ${name} has vanished`)
    return texts.map(parseRecord)
  }

  private noteAttributes(result: IdcamsResult): void {
    const [keyLength = KEY_LENGTH, keyPosition = 0] = [attribute(result, 'KEYLEN'), attribute(result, 'RKP')]
    if (keyLength !== KEY_LENGTH || keyPosition !== 0) {
      throw new Failure(
        'container-unusable',
        `${this.settings.dataset} has KEYS(${keyLength} ${keyPosition}), so it is no mapping container`,
      )
    }
    this.maxRecordLength = attribute(result, 'MAXLRECL')
    this.reusable = !/\bNOREUSE\b/.test(result.output.join('\n').replace(/^.?\s*INDEX -[^]*/m, ''))
  }

  private expectClean(result: IdcamsResult): void {
    if (result.code > 4) throw idcamsFailure(result, this.settings)
  }

  private newName(letter: string): string {
    return `${this.settings.workPrefix}.${letter}${randomBytes(4).toString('hex').slice(1).toUpperCase()}`
  }
}

function sameTexts(found: readonly string[] | undefined, expected: readonly string[]): boolean {
  return found?.length === expected.length && found.every((text, index) => text === expected[index])
}
