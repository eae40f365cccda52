import {join} from 'node:path'
import {expect, it} from 'vitest'
import {erx} from '../support/erx'
import {contents, read, tree} from '../support/files'
import {OTHER, site} from '../support/zos/site'

const zosmf = (properties, rest = {}) => ({type: 'zosmf', properties, ...rest})
const team = (profiles, defaults = {zosmf: 'z'}) => JSON.stringify({profiles, defaults}, undefined, 2)

/** Runs in project/sub, with home/ as the home folder. No host is contacted. */
async function add(files, args = '--from-zowe', env = {}) {
  const root = tree({...files, 'project/sub/erx.config.json': '{}'})
  const cwd = join(root, 'project/sub')
  const home = join(root, 'home')
  const result = await erx(`environment add e --dataset A.B ${args}`, {
    cwd,
    env: {HOME: home, USERPROFILE: home, ZOWE_CLI_HOME: undefined, DEBUG: '*', ...env},
  })
  expect(JSON.stringify([result, contents(cwd)])).not.toContain('s3cret')
  const stored = JSON.parse(read(cwd, 'erx.config.json')).environments?.e
  return {
    stored,
    url: stored?.url,
    stderr: result.stderr,
    failure: `${result.status} ${result.stderr}`.replaceAll('\n', ' '),
  }
}

it('takes the default profile, with what its outer profile and the base profile add, and no secret', async () => {
  const {stored, stderr} = await add({
    'project/zowe.config.json': `{
      // The team's systems
      "profiles": {
        "lpar1": {
          "properties": {"host": "one.example", "password": "s3cret"},
          "profiles": {"zosmf": {"type": "zosmf", "properties": {"port": 7554, "tokenValue": "s3cret"}},},
        },
        "shared": {
          "type": "base", "secure": ["user"],
          "properties": {"host": "base.example", "port": 1, "basePath": "ibmzosmf/api/v1/", "rejectUnauthorized": false}
        }
      },
      "defaults": {"zosmf": "lpar1.zosmf", "base": "shared"}
    }`,
  })
  expect(stored).toEqual({type: 'zosmf', url: 'https://one.example:7554/ibmzosmf/api/v1', dataset: 'A.B'})
  expect(stderr).toMatch(/lpar1.zosmf gives https:[^]*does not verify certificates/)
})

it('lets the user outrank the team, and the project hide a global profile', async () => {
  const files = {
    'project/zowe.config.user.json': team({z: {properties: {port: '8443'}}}, {}),
    'project/zowe.config.json': team({z: zosmf({host: 'team.example', port: 1})}),
    'home/.zowe/zowe.config.user.json': team({g: {properties: {host: '::1'}}}, {}),
    'home/.zowe/zowe.config.json': team(
      {z: zosmf({host: 'hidden.example', basePath: '/hidden'}), g: zosmf({host: 'global.example', port: 443})},
      {zosmf: 'g'},
    ),
  }
  expect((await add(files)).url).toBe('https://team.example:8443')
  expect((await add(files, '--from-zowe g --type zosmf')).url).toBe('https://[::1]')
})

it('finds the global files by ZOWE_CLI_HOME, and takes a flag after --from-zowe for no profile', async () => {
  const ZOWE_CLI_HOME = tree({'zowe.config.json': team({z: zosmf({host: 'a.example', basePath: '/api/zosmf'})})})
  expect((await add({}, '--from-zowe --user ME', {ZOWE_CLI_HOME})).stored).toMatchObject({
    url: 'https://a.example/api/zosmf/zosmf',
    user: 'ME',
  })
})

it.each([
  [
    team({z: zosmf({host: 'me:s3cret@a.example'})}),
    '',
    /^1 .*zowe.config.json:6\b.*zowe-config-invalid.*host: expected a host/,
  ],
  [team({z: zosmf({host: 'a.example', port: 70000})}), '', /^1 .*zowe.config.json:7\b.*expected a port/],
  [team({z: zosmf({host: 'a.example', protocol: 'http'})}), '', /^1 .*https only/],
  [team({z: zosmf({host: 'a.example', basePath: '/?t=s3cret'})}), '', /^1 .*basePath: expected a path/],
  [team({z: zosmf({}, {secure: ['host']})}), '', /^1 .*host is in Zowe's credential store/],
  [team({z: zosmf({})}), '', /^1 .*profile z has no host/],
  ['{\n"password": "s3cret" "x"}', '', /^1 .*zowe.config.json:2\b.*not valid JSON/],
  [team({a: {profiles: {z: zosmf({})}}, s: {type: 'ssh'}}), 's', /^2 .*no zosmf profile "s".*one of: a.z\./],
  [team({z: zosmf({})}, {}), '', /^2 .*no default zosmf profile.*one of: z\./],
  [team({z: zosmf({host: 'a.example'})}), '--type ftp', /^2 .*Leave out --type and --url/],
  [undefined, '', /^1 .*error zowe-config-missing/],
])('adds nothing from configuration %#, and says why', async (text, args, message) => {
  const {stored, failure} = await add(text ? {'project/zowe.config.json': text} : {}, `--from-zowe ${args}`)
  expect([stored, failure]).toEqual([undefined, expect.stringMatching(message)])
})

it('gives an environment that deploys through a gateway', async () => {
  const {zos, cwd, run} = await site('zosmf')
  const {url, dataset, ca} = zos.environment
  const {hostname: host, port} = new URL(url)
  zos.set({basePath: '/ibmzosmf/api/v1'})
  const ZOWE_CLI_HOME = tree({'zowe.config.json': team({z: zosmf({host, port, basePath: '/ibmzosmf/api/v1'})})})
  const args = `environment add e --force --from-zowe --dataset ${dataset} --ca ${ca} --codepage IBM-273`
  await erx([...args.split(' '), '--job-card', '//ERXJOB JOB (1)'], {cwd, env: {ZOWE_CLI_HOME}})
  expect([(await run('cobol other.idl')).status, zos.records()]).toEqual([0, [OTHER]])
})
