/** 2.10.19 mended compare-and-set in clusters, but broke it for streams with one replica. */
const LEAST_SAFE = '2.10.20'

/** For a cluster on which two writers can both win a compare-and-set. */
export function clusterWarning({cluster, version}: {cluster?: string; version: string}): string | undefined {
  if (!cluster || version.localeCompare(LEAST_SAFE, 'en', {numeric: true}) >= 0) return undefined
  return `Warning: this cluster runs nats-server ${version}, whose compare-and-set is faulty. A message can run twice, and one of two deployments at once can be lost. Use ${LEAST_SAFE} or later.`
}
