import type {TlsSettings} from '../../rpc/tls-settings'
import type {RpcServer} from '../rpc-server'
import type {CarrierState} from '../server-state'
import type {MappingStore} from '../services/mapping-store'

/** What brings requests to a server. */
export interface Carrier extends CarrierState {
  /** Mappings that all replicas share. */
  readonly store?: MappingStore
  /** Starts to take requests, and gives the broker ID in use. */
  serve(server: RpcServer): Promise<string>
  /** Once the server has stopped. Throws where the carrier itself stopped it. */
  close(): Promise<void>
  /** Takes renewed certificates. */
  useTls?(tls: TlsSettings): void
}
