import fc from 'fast-check'
import {clearInheritedProxies} from './proxy-variables'

clearInheritedProxies()

// One seed, so that a failure repeats. ERX_TEST_SEED tries another.
fc.configureGlobal({seed: Number(process.env.ERX_TEST_SEED ?? 1971), numRuns: 200})
