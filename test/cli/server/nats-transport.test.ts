import {natsBroker} from '../../support/nats'
import {transportSuite} from '../../support/transport-suite'

transportSuite({scheme: 'nats://', brokerSettings: async () => [`brokerid=${(await natsBroker()).url}`]})
