import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {secret} from '../../cli/output/secrets'
import {argument} from '../../cli/positional-argument'
import {RIGHTS, removeUser, saveUser} from '../../core/server/users'

export default class User extends ErxCommand {
  static override summary = 'Add, change or remove a named user in a server’s users file.'
  static override description =
    'The file holds a salted hash, never the password. A server reads it when it starts, and on SIGHUP.'
  static override examples = [
    'ERX_RPC_PASSWORD=… erx server user users.txt DEPLOY1 --allow deployment --allow administration',
  ]
  static override args = {
    file: argument({description: 'The file that users= names in the configuration.', required: true}),
    name: argument({description: 'The user.', required: true}),
  }
  static override flags = {
    allow: Flags.option({options: RIGHTS})({
      summary: 'A right beyond calling. Those given replace the user’s earlier ones.',
      multiple: true,
    }),
    remove: Flags.boolean({summary: 'Take the user out.', exclusive: ['allow']}),
    rpcpassword: Flags.string({summary: 'The user’s new password. Better: ERX_RPC_PASSWORD.', helpValue: 'PASSWORD'}),
  }

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(User)
    const file = flags.remove ? await this.file(args.file) : this.path(args.file)
    if (flags.remove) {
      await removeUser(file, args.name)
      return {json: {file, user: args.name, rights: []}, text: () => [`Removed user ${args.name}.`]}
    }
    const rights = await saveUser(file, args.name, secret('rpcpassword'), flags.allow)
    return {
      json: {file, user: args.name, rights},
      text: () => [`Saved user ${args.name}, for ${['calls', ...rights].join(', ')}.`],
    }
  }
}
